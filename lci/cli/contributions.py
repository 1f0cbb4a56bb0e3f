"""`lci contributions`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lci.cli.analysis_output import PlotOption, output_for, print_line, writing
from lci.cli.common import print_json, print_table, say
from lci.cli.study import Study, takes_study
from lci.numerals import Readable

if TYPE_CHECKING:
    from lci.analysis.contributions import Contributions, Split
    from lci.analysis.splits import Part

_MOST_PARTS = 12


def register(app: typer.Typer) -> None:
    app.command()(contributions)


@takes_study
def contributions(
    study: Study,
    by: Annotated[
        str, typer.Option("--by", metavar="WHAT", help="stage, process, input, flow or tree.")
    ] = "stage",
    flows: Annotated[
        list[str] | None, typer.Option("--flow", metavar="NAME", help="Split this flow or score. Repeatable.")
    ] = None,
    each: Annotated[
        str | None,
        typer.Option(
            "--each", metavar="SWITCH|scenario", help="A case for each choice, or for each scenario."
        ),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write a .csv or .xlsx file.")
    ] = None,
    plot: PlotOption = None,
) -> None:
    """Split cradle-to-gate scores and flows by stage, process, input or flow."""
    from lci.analysis.contributions import contributions as split

    study.upstream = True
    files = output_for(study.ready, output, plot)
    result = split(study.ready, study.overrides, by=by, scenario=study.scenario, flows=flows or (), each=each)
    study.notify(result.notices)
    picture = None
    if plot:
        from lci.documents.plots import picture_format, plot_contributions

        picture = plot_contributions(result, picture_format(plot))
    with writing(files, plot, picture):
        if output:
            from lci.documents.contribution_files import contribution_table

            files.write(output, contribution_table(result, output))
    if study.as_json:
        print_json(result.to_dict())
        return
    _print(result, None if study.show_all else _MOST_PARTS)
    if output:
        say(f"\nWrote {output}")


def _print(result: Contributions, most: int | None) -> None:
    from lci.cli.inventory import print_heading, print_method_notes

    print_heading(result.result)
    cases = result.cases or {"": result}
    for number, split in enumerate(result.splits):
        splits = {name: case.splits[number] for name, case in cases.items()}
        amounts = [x for own in splits.values() for x in (own.amount, *(part.amount for part in own.parts))]
        form = Readable.of(amounts, split.unit, result.result.reference)
        print_line(f"\n{split.name}: {form.with_unit(split.amount)}")
        if split.ends and not result.cases:
            low, high = form(split.ends.low), f"{form(split.ends.high)} {form.unit}"
            print_line(f"From {low} to {high}, with all parameters at their better and at their worse ends")
        say()
        if result.by == "tree":
            _print_trees(result, splits, form)
        else:
            _print_columns(result, splits, form, most)
    print_method_notes(result.result, left_out=False)


def _columns(result: Contributions, splits: dict[str, Split]) -> Iterator[tuple[str, list[Part]]]:
    """For each case and side: a heading and the parts."""
    sides = result.side_names
    for case, split in splits.items():
        for number, side in enumerate(sides):
            yield ", ".join(filter(None, [side if sides[1:] else "", case])), split.side(bool(number))


def _print_columns(result: Contributions, splits: dict[str, Split], form: Readable, most: int | None) -> None:
    from lci.analysis.splits import rest_of

    columns = list(_columns(result, splits))
    sizes: dict[tuple[str, str | None], float] = {}
    for part in (part for _, parts in columns for part in parts):
        sizes[part.name, part.handle] = max(sizes.get((part.name, part.handle), 0.0), abs(part.amount))
    shown = list(sizes) if result.by == "stage" else sorted(sizes, key=lambda key: -sizes[key])[:most]
    rows: dict[tuple[str, str | None], list[str]] = {key: [""] * len(columns) for key in shown}
    shares = {}
    for place, (_, parts) in enumerate(columns):
        kept = [part for part in parts if (part.name, part.handle) in shown]
        for part in (*kept, *rest_of([part for part in parts if (part.name, part.handle) not in shown])):
            rows.setdefault((part.name, part.handle), [""] * len(columns))[place] = form(part.amount)
            shares[part.name, part.handle] = [f"{part.share:z.1%}"] if len(columns) == 1 else []
    table = [[name, *cells, *shares[name, handle]] for (name, handle), cells in rows.items()]
    extra = ["Share"] if len(columns) == 1 else []
    blank = [""] * len(extra)
    table.append(["Total", *(form(sum(part.amount for part in parts)) for _, parts in columns), *blank])
    ends = [own for split in splits.values() for own in split.sides or [split.ends]]
    if len(columns) > 1 and any(ends):
        table.append(["All at their better ends", *(form(own.low) if own else "" for own in ends)])
        table.append(["All at their worse ends", *(form(own.high) if own else "" for own in ends)])
    first = result.by.capitalize() + (f" [{form.unit}]" if len(columns) > 1 else "")
    headers = [first, *(heading or form.unit for heading, _ in columns), *extra]
    print_table(headers, table, right=range(1, len(headers)))


def _print_trees(result: Contributions, splits: dict[str, Split], form: Readable) -> None:
    def rows(parts: Sequence[Part], indent: str, supplier: str | None) -> Iterator[list[str]]:
        for part in parts:
            is_own = part.handle is not None and part.handle == supplier and not part.parts
            if not (is_own and len(parts) == 1 and indent):
                yield [
                    form(part.amount),
                    f"{part.share:z.1%}",
                    indent + ("its own flows" if is_own else part.name),
                ]
                yield from rows(part.parts, f"{indent}· ", part.handle)

    for heading, parts in _columns(result, splits):
        print_table([form.unit, "Share", "Input"], rows(parts, "", None), right={0, 1}, title=heading, keys=2)
