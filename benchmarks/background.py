"""A study on the US LCI Database, a generated database beside bw2calc, and large loops. Needs Linux or macOS.

Every figure is the time that a user waits for a fresh command.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import time
import zipfile
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from timing import report, run

LCI = (sys.executable, "-m", "lci")
REFINERY = "Petroleum refining, at refinery"
PRODUCTS = ("Diesel", "Gasoline", "Residual fuel oil", "Liquefied petroleum gas")
FARM = """\
name: Farm
reference: {flow: Grain, amount: 1 kg}
parameters:
  crop_yield: {value: 9 t/ha, low: 6, high: 12}
  fuel: {value: 90 L/ha, low: 60, high: 150}
  drying: {value: 0.2 kWh/kg}
inputs:
  - flow: Diesel, combusted in industrial equipment
    kind: product
    formula: fuel / crop_yield * reference
    unit: L
  - {flow: "Electricity, at Grid, US, 2010", kind: product, formula: drying * reference, unit: kWh}
"""
MASS, KG = "93a60a56-a3c8-11da-a746-0800200b9a66", "20aadc24-a391-41cf-b340-3e4529f44bde"
UNIFORM = ", uncertainty: {distribution: uniform, min: 0.05, max: 0.12}"
COMMON, EMISSIONS = 500, 2000
BW2CALC = """
import pathlib, bw2calc, bw_processing as bwp
files = bwp.generic_zipfile_filesystem(dirpath=pathlib.Path(), filename="bw.zip", write=False)
package = bwp.load_datapackage(files)
lca = bw2calc.LCA({1: 1}, data_objs=[package])
lca.lci()
lca.lcia()
print(lca.score)
"""
BW_WRITE = """
import pathlib, numpy as np, bw_processing as bwp
data = np.load("arrays.npz")
package = bwp.create_datapackage(fs=bwp.generic_zipfile_filesystem(dirpath=pathlib.Path(), filename="bw.zip"))
for name in ("technosphere", "biosphere", "characterization"):
    rows, columns, amounts = data[name]
    indices = np.array(list(zip(rows, columns)), dtype=bwp.INDICES_DTYPE)
    package.add_persistent_vector(matrix=f"{name}_matrix", indices_array=indices, data_array=amounts)
package.finalize_serialization()
"""


def medians(commands: dict[str, list[str]], rounds: int) -> dict[str, tuple[float, float]]:
    """Seconds and MB. The commands take turns."""
    figures = [{name: run(*LCI, *command) for name, command in commands.items()} for _ in range(rounds)]
    times = {
        name: tuple(map(statistics.median, zip(*(own[name] for own in figures), strict=True)))
        for name in commands
    }
    for name, (seconds, peak) in times.items():
        print(f"  {name:<26}{seconds:6.2f} s {peak:5.0f} MB")
    return times


def on_uslci(uslci: Path, rounds: int) -> None:
    """The refinery is mended as a user would, with shares that are made up here."""
    run(*LCI, "import", uslci, "--match", REFINERY)
    refinery = next(Path().glob("petroleum*.yaml"))
    listed = subprocess.run([*LCI, "calc", refinery, "--json"], capture_output=True, check=True).stdout
    products = [product["flow"] for product in json.loads(listed)["allocation"]["products"]]
    shares = {"method": "physical", "physical": dict.fromkeys(products, 1 / len(products))}
    refinery.write_text(f"{refinery.read_text()}allocation: {json.dumps(shares)}\n")
    block = {"libraries": [str(uslci)], "providers": {f"{name}, at refinery": REFINERY for name in PRODUCTS}}
    Path("farm.yaml").write_text(f"{FARM}system: {json.dumps(block)}\n")
    study = ["farm", "--upstream", "--impact", "gwp100-ar6"]
    first, imports = [], []
    for turn in range(3):
        os.environ["LCI_CACHE"] = f"cache-{turn}"
        first.append(run(*LCI, "calc", *study)[0])
        imports.append(run(*LCI, "import", uslci, "-o", f"imported/{turn}")[0])
    ways = ("stage", "process", "input", "flow", "tree")
    commands = {
        "calc, corn": ["calc", "corn-grain-harvest"],
        "calc": ["calc", *study],
        "sweep": [
            "sweep",
            *study,
            "--vary",
            "crop_yield=6:12:10000",
            "--flow",
            "gwp100-ar6",
            "-o",
            "out.csv",
        ],
        "sensitivity": ["sensitivity", *study],
        **{f"by {way}": ["contributions", *study, "--by", way] for way in ways},
        "build, corn": ["build", "corn-grain-harvest", "-o", "out"],
        "build": ["build", *study, "-o", "out"],
    }
    figures = medians(commands, rounds)
    times = {name: seconds for name, (seconds, _) in figures.items()}
    print(
        f"  the first calc takes {statistics.median(first):.2f} s, and the import "
        f"{statistics.median(imports):.2f} s"
    )
    report("Cached calc", times["calc"] / times["calc, corn"], 2, "x corn")
    report("Its memory", figures["calc"][1], 200, "MB")
    report("The first calc", statistics.median(first) / statistics.median(imports), 1, "x import")
    report("Sweep of 10,000", times["sweep"] / times["calc"], 1.5, "x calc")
    report("Sensitivity", times["sensitivity"] / times["calc"], 3, "x calc")
    report("The slowest --by", max(times[f"by {way}"] for way in ways) / times["calc"], 1.5, "x calc")
    report("The report", times["build"] / times["build, corn"], 3, "x corn")


def write_database(size: int) -> float:
    """A JSON-LD package, and the same as arrays. Returns the score of its first product, by iteration."""
    random = np.random.default_rng(0)
    inputs = np.hstack([random.integers(COMMON, size=(size, 9)), random.integers(size, size=(size, 3))])
    inputs = np.where(inputs == np.arange(size)[:, None], (inputs + 1) % size, inputs)
    taken, released = random.uniform(0, 0.1, inputs.shape), random.uniform(0, 1, (size, 20))
    emitted, factors = random.integers(EMISSIONS, size=(size, 20)), random.uniform(0, 2, EMISSIONS)

    def reference(kind: int, number: int) -> dict[str, str]:
        return {"@id": f"0000000{kind}-0000-4000-8000-{number:012}"}

    def exchange(kind: int, number: int, amount: float, **more: bool) -> dict[str, object]:
        return {"flow": reference(kind, number), "amount": amount, "unit": {"@id": KG}, **more}

    with zipfile.ZipFile("database.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:

        def add(folder: str, data: dict[str, object]) -> None:
            archive.writestr(f"{folder}/{data['@id']}.json", json.dumps(data))

        mass = {
            "flowProperties": [
                {"flowProperty": {"@id": MASS}, "conversionFactor": 1, "isRefFlowProperty": True}
            ]
        }
        for n in range(EMISSIONS):
            air = {"flowType": "ELEMENTARY_FLOW", "category": "Elementary flows/Emission to air"}
            add("flows", {**reference(1, n), "name": f"Gas {n}", **air, **mass})
        for n in range(size):
            add("flows", {**reference(2, n), "name": f"Product {n}", "flowType": "PRODUCT_FLOW", **mass})
            exchanges = [exchange(2, n, 1.0, isQuantitativeReference=True)]
            exchanges += [exchange(2, i, x, isInput=True) for i, x in zip(inputs[n], taken[n], strict=True)]
            exchanges += [exchange(1, i, x) for i, x in zip(emitted[n], released[n], strict=True)]
            add("processes", {**reference(3, n), "name": f"Process {n}", "exchanges": exchanges})
    rows = (f"Gas {n},air,{factor}" for n, factor in enumerate(factors))
    Path("method.csv").write_text("\n".join(["flow,compartment,score [kg/kg]", *rows]))
    Path("top.yaml").write_text(
        "name: Top\nreference: {flow: Top, amount: 1 kg}\ninputs: "
        "[{flow: Product 0, kind: product, amount: 1 kg}]"
    )
    own, gases = np.arange(1, size + 1), np.arange(EMISSIONS) + 10**6
    np.savez(
        "arrays.npz",
        technosphere=[
            [*own, *inputs.ravel() + 1],
            [*own, *own.repeat(12)],
            [*np.ones(size), *-taken.ravel()],
        ],
        biosphere=[gases[emitted.ravel()], own.repeat(20), released.ravel()],
        characterization=[gases, gases * 0, factors],
    )
    scores = direct = (released * factors[emitted]).sum(axis=1)
    for _ in range(100):
        scores = direct + (taken * scores[inputs]).sum(axis=1)
    return float(scores[0])


def on_generated(size: int, peers: str | None, patience: float) -> None:
    expected = write_database(size)
    command = ["calc", "top", "--upstream", "--library", "database.zip", "--impact", "method.csv"]
    print("  the first calc takes {:.0f} s and {:.0f} MB".format(*run(*LCI, *command)))
    seconds, peak = medians({f"calc, {size:,} processes": command}, 3).popitem()[1]
    printed = subprocess.run([*LCI, *command], capture_output=True, text=True, check=True).stdout
    assert f"{expected:.6E}" in printed, expected
    report("Its memory", peak, 1000, "MB")
    if peers:
        subprocess.run([peers, "-c", BW_WRITE], check=True, capture_output=True)
        start = time.perf_counter()
        try:
            score = subprocess.run(
                [peers, "-c", BW2CALC], capture_output=True, check=True, timeout=patience
            ).stdout
            np.testing.assert_allclose(float(score.split()[-1]), expected, rtol=1e-5)
            print(f"  bw2calc takes {time.perf_counter() - start:.1f} s")
        except subprocess.TimeoutExpired:
            print(f"  bw2calc was stopped after {patience:g} s")
        report("Beside bw2calc", seconds / (time.perf_counter() - start), 1, "times")


def on_loops(rounds: int) -> None:
    """Each process takes five others. One has a parameter that is drawn; in the second case all share it."""
    for is_shared in (False, True):
        commands = {}
        for size in (30, 300):
            (folder := Path(f"loop-{size}-{is_shared}")).mkdir()
            random = np.random.default_rng(size)
            for n in range(size):
                spread = UNIFORM if is_shared or n == 1 else ""
                others = {(n + 1) % size, *random.integers(size, size=4).tolist()} - {n}
                (folder / f"p{n}.yaml").write_text(
                    f"name: P{n}\nreference: {{flow: P{n}, amount: 1 kg}}\n"
                    f"parameters: {{need: {{value: 0.1 kg, shared: {is_shared}{spread}}}}}\n"
                    "outputs: [{flow: 'Methane [air]', amount: 1 g}]\ninputs:\n"
                    + "".join(f"  - {{flow: P{i}, kind: product, formula: need, unit: kg}}\n" for i in others)
                )
            for name in ("simulate", "sensitivity"):
                commands[f"{name}, loop of {size}"] = [name, str(folder / "p0.yaml"), "--upstream"]
        times = medians(commands, rounds)
        for name in ("simulate", "sensitivity"):
            ratio = times[f"{name}, loop of 300"][0] / times[f"{name}, loop of 30"][0]
            report(
                f"{name}, {'shared by all' if is_shared else 'in one process'}", ratio, 10, "x a loop of 30"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--uslci", type=Path, help="the JSON-LD zip of the US LCI Database, 2017")
    parser.add_argument("--size", type=int, default=25_000, help="of the generated database; 0 for none")
    parser.add_argument("--no-loops", action="store_true")
    parser.add_argument("--peers", metavar="PYTHON", help="a Python that has bw2calc")
    parser.add_argument("--patience", type=float, default=120, help="the seconds that bw2calc is given")
    parser.add_argument("--rounds", type=int, default=5)
    given = parser.parse_args()
    uslci = given.uslci and given.uslci.resolve()
    with TemporaryDirectory() as folder:
        for name in ("uslci", "generated", "loops"):
            Path(folder, name).mkdir()
        os.environ["LCI_CACHE"] = "cache"
        with chdir(Path(folder, "uslci")):
            if uslci:
                on_uslci(uslci, given.rounds)
        with chdir(Path(folder, "generated")):
            if given.size:
                on_generated(given.size, given.peers, given.patience)
        with chdir(Path(folder, "loops")):
            if not given.no_loops:
                on_loops(min(given.rounds, 3))


if __name__ == "__main__":
    main()
