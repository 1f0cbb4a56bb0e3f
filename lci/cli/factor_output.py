"""The tables that `lci factor` prints."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from lci.cli.common import print_table, say
from lci.factors.field_tests import Results
from lci.numerals import rounded


def _print(headers: Sequence[str], rows: Iterable[Iterable[object]], labels: int, title: str = "") -> None:
    """A table whose first `labels` columns are text. One with a title is set off from the one before."""
    if title:
        say()
    print_table(
        headers, [list(map(_text, row)) for row in rows], right=range(labels, len(headers)), title=title
    )


def _text(value: object) -> str:
    return "-" if value is None else rounded(value) if isinstance(value, float) else str(value)


def print_summary(report: dict[str, Any]) -> None:
    headers = ["n", "mean", "SD", f"± 95% ({report['interval']})"]
    _print(["column", *headers], ([h, *figures.values()] for h, figures in report["columns"].items()), 1)
    if groups := report.get("groups"):
        rows = ([h, name, *groups[name][h].values()] for h in report["columns"] for name in groups)
        _print(["column", report["by"], *headers], rows, 2, "Groups")
    if anova := report.get("anova"):
        rows = ([h, f"{a['df_between']}, {a['df_within']}", a["f"], a["p"]] for h, a in anova.items())
        _print(["column", "df", "F", "p"], rows, 1, "One-way ANOVA")
        rows = ([h, *pair.values()] for h, figures in anova.items() for pair in figures["pairs"])
        title = "Fisher's LSD at 5%, to be read only where the ANOVA's p is below 0.05"
        _print(["column", "first", "second", "difference", "LSD", "p"], rows, 3, title)
    if pairs := report.get("correlations"):
        _print(
            ["first", "second", "n", "r", "p"], (pair.values() for pair in pairs), 2, "Pearson's correlation"
        )


def print_sizes(report: dict[str, Any]) -> None:
    say(f"Lognormal: aerodynamic MMD {rounded(report['mmd'])} µm, GSD {rounded(report['gsd'])}")
    say()
    kinds = [kind for kind in report["fractions"][0] if kind != "cut"]
    rows = (
        [fraction["cut"], *(None if fraction[kind] is None else 100 * fraction[kind] for kind in kinds)]
        for fraction in report["fractions"]
    )
    _print(["below [µm]", *(f"{kind} [%]" for kind in kinds)], rows, 0)


def print_results(results: Results) -> None:
    if results.samplers:
        _print(list(results.samplers[0]), (record.values() for record in results.samplers), 2)
    title = "Tests, each the mean of its samplers" if results.samplers else ""
    _print(list(results.tests[0]), (record.values() for record in results.tests), 1, title)
