"""Each command at a usual size and at ten times that: its time and its peak memory. Needs Linux or macOS.

Prints a Markdown table. Name rows, or parts of their names, to run only those.
"""

import argparse
import shlex
import statistics
import sys
from collections.abc import Callable
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import xlsxwriter
from chain import write_chain
from timing import report, run
from workbooks import start

LCI = (sys.executable, "-m", "lci")


def write(name: str, *lines: str) -> None:
    Path(name).write_text("\n".join(lines) + "\n", encoding="utf-8")


def flows(size: int) -> None:
    """Two versions of a process in which each uncertain parameter gives one flow."""
    spread = "uncertainty: {distribution: uniform, min: 1, max: 3}"
    for name, value in (("plant", 2), ("changed", 2.5)):
        write(
            f"{name}.yaml",
            "name: Plant\nreference: {flow: Heat, amount: 1 MJ}\nparameters:",
            *(f"  p{n}: {{value: {value}, unit: g/MJ, {spread}}}" for n in range(size)),
            "outputs:",
            *(f'  - {{flow: "Gas {n} [air]", formula: p{n} * reference, unit: g}}' for n in range(size)),
        )
    write("method.csv", "flow,compartment,score [kg/kg]", *(f"Gas {n},air,{n + 1}" for n in range(size)))


def terms(size: int) -> None:
    names = [f"p{n}" for n in range(size)]
    write(
        "plant.yaml",
        "name: Plant\nreference: {flow: Heat, amount: 1 MJ}\nparameters:",
        *(f"  {name}: {{value: 2 g}}" for name in names),
        f'outputs: [{{flow: "Gas [air]", formula: "sum({", ".join(names)})", unit: g}}]',
    )


def rows(size: int) -> None:
    write("sites.csv", "site,a [g],b [g],c [g]", *(f"s{n},{n},{2 * n},{3 * n}" for n in range(1, size + 1)))
    write(
        "sites.yaml",
        "name: Sites\nreference: {flow: Heat, amount: 1 MJ}",
        "parameters: {site: {value: s1, table: sites.csv}}",
        'outputs: [{flow: "Methane [air]", formula: a + b + c, unit: g}]',
    )


def mix(size: int) -> None:
    rows(size)
    text = Path("sites.yaml").read_text(encoding="utf-8")
    write("sites.yaml", text.replace("a + b + c", "sum(a * b) / sum(c)"))


def chain(size: int) -> None:
    write_chain(Path("chain"), size, "open")
    Path(f"chain/corn-{size - 1}.yaml").rename("chain/top.yaml")


def uncertain_chain(size: int) -> None:
    chain(size)
    spread = "uncertainty: {distribution: uniform, min: 3000, max: 5000}"
    for file in Path("chain").iterdir():
        write(str(file), file.read_text(encoding="utf-8").replace("value: 3829", f"value: 3829, {spread}"))


def package(size: int) -> None:
    chain(size)
    run(*LCI, "export", "chain", "--to", "openlca", "-o", "chain.zip")


def sumif(size: int) -> None:
    """A SUMIF for each key, over ten rows for each key."""
    with xlsxwriter.Workbook("loads.xlsx") as book:
        loads, totals = book.add_worksheet("Loads"), book.add_worksheet("Totals")
        loads.write_row(0, 0, ["Site", "Sand [kg]"])
        totals.write_row(0, 0, ["Site", "Sand [kg]"])
        for row in range(size):
            loads.write_row(row + 1, 0, [f"Site {row // 10}", row % 10 + 1])
        for key in range(size // 10):
            totals.write(key + 1, 0, f"Site {key}")
            formula = f"=SUMIF(Loads!$A$2:$A${size + 1},A{key + 2},Loads!$B$2:$B${size + 1})"
            totals.write_formula(key + 1, 1, formula, None, 55)
        start(book, f"=SUM(Totals!B2:B{size // 10 + 1})", 55 * (size // 10))


def readings(size: int) -> None:
    header = "test,filter_mass [g],cyclone_mass [g],sampled_air [m3],duration [min],area [ha],bales"
    write("tests.csv", header, *(f"{n + 1},{2 + n % 7},{8 + n % 5},100,50,1.5,10" for n in range(size)))


def nothing(size: int) -> None:
    """The command's own arguments hold the size."""


FORMATS = {"openlca": "zip", "ilcd": "zip", "simapro": "csv", "brightway": "zip"}
CORN = "corn-grain-harvest"
# By name: what writes the files, the usual size, what that counts, and the command.
ROWS: dict[str, tuple[Callable[[int], None], int, str, str]] = {
    "calc": (flows, 70, "flows", "calc plant.yaml"),
    "calc --upstream": (chain, 50, "processes", "calc chain/top.yaml --upstream"),
    "explain": (terms, 70, "terms", "explain plant.yaml Gas"),
    "check": (chain, 50, "processes", "check chain"),
    "build": (flows, 70, "flows", "build plant.yaml -o out"),
    "build --each": (rows, 15, "rows", "build sites.yaml --each site -o out"),
    "calc, a total over rows": (mix, 60, "rows", "calc sites.yaml"),
    "build, a total over rows": (mix, 60, "rows", "build sites.yaml -o out"),
    "export, a total over rows": (mix, 60, "rows", "export sites.yaml --to openlca -o out.zip"),
    "export": (flows, 70, "flows", "export plant.yaml --to openlca -o out.zip"),
    "export --upstream": (chain, 50, "processes", "export chain/top.yaml --upstream --to openlca -o out.zip"),
    **{
        f"export --each, {to}": (rows, 60, "rows", f"export sites.yaml --each site --to {to} -o out.{suffix}")
        for to, suffix in FORMATS.items()
    },
    "import, a package": (package, 50, "processes", "import chain.zip -o out"),
    "import, a workbook with SUMIF": (sumif, 100, "rows", "import loads.xlsx -o out"),
    "diff": (flows, 70, "flows", "diff plant.yaml changed.yaml"),
    "sweep": (nothing, 100_000, "runs", f"sweep {CORN} --vary speed=4:7:SIZE -o out.csv"),
    "simulate": (flows, 30, "parameters", "simulate plant.yaml"),
    "simulate -n": (nothing, 100_000, "draws", f"simulate {CORN} --vary speed=uniform(4,7) -n SIZE"),
    "sensitivity": (flows, 30, "parameters", "sensitivity plant.yaml"),
    "sensitivity --impact": (flows, 30, "parameters", "sensitivity plant.yaml --impact method.csv"),
    "sensitivity --upstream": (chain, 50, "processes", "sensitivity chain/top.yaml --upstream"),
    "sensitivity --upstream, Sobol": (
        uncertain_chain,
        50,
        "processes",
        "sensitivity chain/top.yaml --upstream",
    ),
    "solve": (flows, 70, "flows", "solve plant.yaml --vary p1 --target 'Gas 1=5 g'"),
    "factor": (readings, 100, "tests", "factor source tests.csv --set ducts=6 --set 'duct_flow=1 m3/s'"),
}


def measured(prepare: Callable[[int], None], size: int, command: str, rounds: int) -> tuple[float, float]:
    """The median seconds and MB. Each round has a fresh folder, so that no work is skipped as done."""
    figures = []
    for _ in range(rounds):
        with TemporaryDirectory() as folder, chdir(folder):
            prepare(size)
            figures.append(run(*LCI, *shlex.split(command.replace("SIZE", str(size)))))
    seconds, peak = map(statistics.median, zip(*figures, strict=True))
    return seconds, peak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", help=f"of: {'; '.join(ROWS)}")
    parser.add_argument("--rounds", type=int, default=3, help="how often each command runs")
    options = parser.parse_args()
    if unknown := [part for part in options.rows if not any(part in name for name in ROWS)]:
        parser.error(f"no row's name holds {unknown[0]!r}")
    print("| command | usual size | seconds | at ten times | ratio | MB | at ten times | ratio |")
    print("|---|---|---|---|---|---|---|---|")
    ratios = []
    for name, (prepare, size, what, command) in ROWS.items():
        if any(part in name for part in options.rows or [""]):
            small, large = (measured(prepare, times * size, command, options.rounds) for times in (1, 10))
            time, memory = large[0] / small[0], large[1] / small[1]
            ratios += [time, memory]
            print(
                f"| {name} | {size:,} {what} | {small[0]:.1f} | {large[0]:.1f} | {time:.1f} "
                f"| {small[1]:.0f} | {large[1]:.0f} | {memory:.1f} |",
                flush=True,
            )
    report("the largest ratio", max(ratios), 10, "times")


if __name__ == "__main__":
    main()
