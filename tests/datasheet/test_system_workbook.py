"""The workbook of a system report, changed as an analyst would and recalculated by LibreOffice."""

import io
import json
import random
import shutil

import openpyxl
import pytest

import lci
from lci.datasheet.system import system_workbook
from lci.library import link_upstream
from lci.library.folders import process_files
from tests.recalculation import differences, recalculated
from tests.support import shared

SCORES = ["gwp100-ar6", "traci-2.1"]
SEEDS = range(4)
# From the README of the case, in g CO2e/MJ.
ETHANOL = {
    "built": ({}, 10.659811),
    "n2o": ({"cultivation.field_n2o": 4}, 21.223269),
    "far": ({"haul.distance": 120}, 11.954542),
    "worse": (
        {
            "cultivation.field_n2o": 4,
            "cultivation.grass_yield": 6,
            "ethanol_yield": 280,
            "haul.distance": 120,
        },
        39.269740,
    ),
}
FAULTS = {
    "text": ({"size": "2 kg"}, "Refused: size is not a number"),
    "empty": ({"size": None}, "Refused: size is not a number"),
    "low": ({"size": 0.1}, "below its minimum of 0.5 kg"),
    "high": ({"size": 11}, "above its maximum of 10 kg"),
    "rule": ({"p1.need": 60}, "too much"),
    "choice": ({"fuel": "peat"}, "Refused: fuel is not a choice"),
    "loop": ({"p1.back": 0.02}, "p1.back sets a link within a loop"),
    "shared": ({"grid": 2}, "grid is shared with the background"),
    "zero": ({"divisor": 0}, "division by zero"),
}


def linked(seed, folder):
    """Four processes in the foreground and two behind them. Seeds that are even have a loop."""
    draw = random.Random(seed)

    def takes(name, formula, **more):
        unit = draw.choice(["kg", "g", "lb"])
        return {"flow": name, "kind": "product", "formula": formula, "unit": unit, **more}

    def process(name, inputs, common):
        return {
            "name": name,
            "reference": {"flow": name, "formula": "size", "unit": draw.choice(["kg", "t"])},
            "parameters": {
                "size": {"value": draw.uniform(1, 3), "unit": "kg", "min": 0.5, "max": 10},
                "need": {"value": draw.uniform(0.1, 0.9), "unit": "kg"},
                "back": {"value": 0.01, "unit": "kg"},
                "divisor": {"value": 2},
                "fuel": {"table": "fuel, co2 [kg], part\ncoal, 3, 0.25\ngas*, 2, 0.75\n", "value": "coal"},
                **{name: {"value": 1.5, "shared": True} for name in common},
            },
            "constraints": [{"require": "need < 50 [kg]", "message": "too much"}],
            "inputs": inputs,
            "outputs": [
                {"flow": "CO2 [air]", "formula": f"(co2 + sum(part * co2)) * {common[0]}", "unit": "kg"},
                {"flow": "PM10 [air]", "formula": "need", "unit": "kg"},
                {"flow": "PM2.5 [air]", "formula": "need / divisor", "unit": "g"},
            ],
        }

    front = [
        process(
            f"p{n}",
            [takes(f"p{m}", "need") for m in range(n + 1, 4) if m == n + 1 or draw.random() < 0.5],
            ["rate"],
        )
        for n in range(4)
    ]
    for own in front[:3]:
        own["inputs"].append(takes("b0", "need * rate"))
    front[0]["parameters"]["grid"] = {"value": 1.5, "shared": True}
    front[0]["outputs"].append(takes("p2", "need * grid / 9", avoided=True))
    front[2]["outputs"].append(takes("by-product", "need"))
    front[2]["allocation"] = {"method": "mass"}
    front[3]["inputs"].append(takes("by-product", "back") if seed % 4 == 2 else takes("b2", "need"))
    back = [
        process("b0", [takes("b1", "need"), takes("p3", "need")], ["grid"]),
        process("b1", [takes("b0", "back")], ["grid"]),
        process("b2", [], ["grid"]),
    ]
    if seed % 4 == 0:
        front[1]["inputs"] = [takes("b3", "back"), takes("p2", "need")]
        back.append(process("b3", [takes("p1", "need")], ["grid"]))
    listed = draw.sample(["p0", "p1", "p2", "p3"], draw.randrange(4))
    stages = {"One": listed[:1], "=Two": listed[1:]} if listed[1:] else {}
    front[0]["system"] = {"libraries": ["../back"], "stages": stages, "providers": {"p3": "p3", "p1": "p1"}}
    for name, processes in (("front", front), ("back", back)):
        (folder / name).mkdir(parents=True)
        for own in processes:
            (folder / name / f"{own['name']}.yaml").write_text(json.dumps(own))
    return link_upstream([lci.load(folder / "front/p0.yaml")])[0]


def written(system, overrides=None, impact=SCORES):
    return system_workbook(system, lci.calculate(system, overrides, impact=impact), print)


def input_cells(book):
    return {row[2].value: row[3] for row in book["Inputs"].iter_rows()}


def typed(data, values, path):
    book = openpyxl.load_workbook(io.BytesIO(data))
    cells = input_cells(book)
    for name, value in values.items():
        cells[name].value = value
    book.save(path)
    return path


def changes(seed, data):
    """New values for about half of the yellow cells."""
    draw, cells = random.Random(seed), input_cells(openpyxl.load_workbook(io.BytesIO(data)))
    yellow = [name for name, cell in cells.items() if cell.fill.fgColor.rgb == "FFFFF9DB"]
    return {
        name: "gas*" if "fuel" in name else draw.uniform(1, 1.4)
        for name in yellow
        if draw.random() < 0.5 and "back" not in name
    }


def shown(path):
    """The line of the state, and for each score the unit and the stages with the total."""
    rows = list(
        openpyxl.load_workbook(path, data_only=True)["Results"].iter_rows(
            min_col=3, max_col=5, values_only=True
        )
    )
    scores = []
    for name, built, now in rows[3:]:
        if name == "Stage":
            scores.append((now, {}))
        elif built is not None:
            scores[-1][1][name] = now
    return rows[1][0], scores


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("systems")
    ethanol = written(
        link_upstream([lci.load(shared("cases/study/pathway/ethanol.yaml"))])[0], impact=SCORES[0]
    )
    paths = [typed(ethanol, values, folder / f"{name}.xlsx") for name, (values, _) in ETHANOL.items()]
    expected = {}
    for seed in SEEDS:
        system, built = linked(seed, folder / str(seed)), {"p2.co2": 5, "b0.need": 0.3} if seed % 3 else {}
        data = written(system, built)
        paths.append(typed(data, values := changes(seed, data), folder / f"{seed}.xlsx"))
        expected[seed] = lci.contributions(system, built | values, impact=SCORES)
        if seed == 0:
            (folder / "stored.xlsx").write_bytes(data)
            paths += [typed(data, own, folder / f"{name}.xlsx") for name, (own, _) in FAULTS.items()]
            paths += [folder / "stored.xlsx", typed(data, {"divisor": 0.5}, folder / "dust.xlsx")]
    return {path.stem: path for path in recalculated(paths, folder)}, expected, folder


@pytest.mark.long
@pytest.mark.parametrize("case", ETHANOL)
def test_the_ethanol_pathway_follows_its_inputs(study, case):
    state, [(unit, stages)] = shown(study[0][case])
    assert stages["Total"] == pytest.approx(ETHANOL[case][1], abs=1e-6)
    assert (state, unit) == (f"gwp100-ar6: {ETHANOL[case][1]:.3g} g CO2e/MJ", "Now, g CO2e/MJ")
    if case == "built":
        assert list(stages.values())[:3] == pytest.approx([9.158740, 0.924808, 0.576263], abs=1e-6)


@pytest.mark.long
@pytest.mark.parametrize("seed", SEEDS)
def test_random_systems_give_what_contributions_does(study, seed):
    _, scores = shown(study[0][str(seed)])
    for (unit, stages), split in zip(scores, expected := study[1][seed], strict=True):
        scale = {"g": 1e3, "mg": 1e6, "µg": 1e9}.get(unit.split()[1], 1)
        parts = {part.name: part.amount * scale for part in split.parts}
        assert stages == pytest.approx(parts | {"Total": split.amount * scale}, rel=1e-9, abs=0)
        assert float(unit.split("(")[-1].split()[0]) == pytest.approx(expected.result.reference.amount)


@pytest.mark.long
@pytest.mark.parametrize("case", FAULTS)
def test_a_wrong_input_leaves_no_number(study, case):
    state, scores = shown(study[0][case])
    assert FAULTS[case][1] in state
    assert {value for _, stages in scores for value in stages.values()} == {"#N/A"}


@pytest.mark.long
def test_dust_that_does_not_nest_is_warned_of(study):
    assert shown(study[0]["dust"])[0].startswith("Check: a process has more")


@pytest.mark.long
def test_stored_values_are_those_of_the_formulas(study):
    assert differences(study[2] / "stored.xlsx", study[0]["stored"]) == []


def test_the_inputs_cite_their_sources():
    corn = lci.load("corn-grain-harvest")
    book = openpyxl.load_workbook(io.BytesIO(written(*link_upstream([corn]))))
    texts = [str(cell.value) for row in book["Inputs"].iter_rows() for cell in row]
    (key, *_) = corn.parameters["Corn_yield_y"].source
    assert any(text.startswith(f"{key}: ") and corn.source(key).title in text for text in texts)


@pytest.mark.long
def test_the_workbook_is_no_process(study, cli, tmp_path):
    folder = shutil.copytree(study[2] / "0/front", tmp_path / "front")
    shutil.copy(study[0]["stored"], folder / "SR_p0.xlsx")
    (folder / "SR_p1.xlsx").write_bytes(b"PK")
    assert [path.suffix for path in process_files(folder)] == [".yaml"] * 4
    for command in ("calc", "import"):
        assert "holds the results of a system" in cli(command, "front/SR_p0.xlsx").err
