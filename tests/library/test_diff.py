import json

import pytest

import lci
from tests.samples import HARVEST, HAY, hay


@pytest.fixture
def compare(write):
    def compared(*edits):
        (process,) = lci.diff(write(HAY, "old.yaml"), write(hay(*edits), "new.yaml")).to_dict()["processes"]
        changes = [tuple(change.values()) for change in process["changes"]]
        return changes, {effect["flow"].split(" [")[0]: effect["percent"] for effect in process["amounts"]}

    return compared


def test_a_changed_value_and_its_effect(compare):
    changes, percents = compare("value: 2500", "value: 2000")
    assert changes == [("parameters", "hay_yield", "value", "2500 kg/acre-yr", "2000 kg/acre-yr", False)]
    assert percents == {"Diesel": pytest.approx(25), "Hay": 0, "Dust (PM10)": 0}


def test_a_change_of_unit_alone_is_no_change_of_amount(compare):
    changes, percents = compare(
        "0.2, unit: g", "200, unit: mg", "3, unit: lb", "48, unit: oz", "kg/ha-yr", "t/ha-yr"
    )
    assert [change[-1] for change in changes] == [True] * 3
    assert set(percents.values()) == {0}


def test_a_new_unit_on_the_old_number_is_a_change_of_amount(compare):
    changes, percents = compare("0.2, unit: g", "0.2, unit: kg")
    assert (changes[0][-3:], percents["Dust (PM10)"]) == (("0.2 g", "0.2 kg", False), pytest.approx(99_900))


def test_numbers_that_a_new_unit_reinterprets_are_changes(write):
    old = hay("75 bale/acre-yr", "1500")
    new = old.replace("value: 2500\n    unit: kg/", "value: 2.5\n    unit: t/")
    (process,) = lci.diff(write(old, "old.yaml"), write(new, "new.yaml")).to_dict()["processes"]
    found = {change["field"]: change["new"] for change in process["changes"] if not change["same_amount"]}
    assert list(found) == ["min", "uncertainty", "scenario drought"]
    assert (found["min"], found["scenario drought"]) == ("1 t/acre-yr", "1500 t/acre-yr")


def test_layout_is_no_change(compare):
    assert (
        compare("fuel_per_cut * cuts", "(Fuel_per_cut*cuts)", "value: 2500", "value: 2.5e3  # note")[0] == []
    )


def test_formulas_flows_and_text(compare):
    changes, percents = compare("* cuts", "* cuts * 1.1", "PM10", "PM2.5", "format: 1", "summary: Mowing.")
    assert [change[:3] for change in changes] == [
        ("parameters", "fuel_per_year", "formula"),
        ("flows", "output Dust (PM2.5) [Particles to air]", None),
        ("flows", "output Dust (PM10) [Particles to air]", None),
        ("text", "summary", None),
    ]
    assert percents == {"Diesel": pytest.approx(10), "Hay": 0, "Dust (PM2.5)": None, "Dust (PM10)": None}


def test_folders_pair_by_handle_then_id_and_go_on_past_a_bad_file(cli, write):
    for name, text in {
        "old/same": hay("Hay mowing", "Same"),
        "new/same": hay("Hay mowing", "Same"),
        "old/before": HAY,
        "new/after": hay("value: 2500", "value: 5000"),
        "old/gone": hay("Hay mowing", "Gone"),
        "new/fresh": hay("Hay mowing", "Fresh"),
        "old/bad": hay("Hay mowing", "Bad"),
        "new/bad": "name: [",
    }.items():
        write(text, f"{name}.yaml")
    run = cli("diff", "old", "new", "--json")
    assert {(p["old"], p["new"], p["status"]) for p in json.loads(run.out)["processes"]} == {
        ("same", "same", "unchanged"),
        ("before", "after", "changed"),
        ("gone", None, "removed"),
        (None, "fresh", "added"),
    }
    assert (run.status, "bad.yaml:1" in run.err) == (1, True)
    assert "-50%" in cli("diff", "old", "new").out


def test_data_sheets_compare_with_files(cli):
    cli("build", "corn-grain-harvest", "--only", "xlsx", "-o", "a")
    assert cli("diff", "corn-grain-harvest", "a/DS_corn-grain-harvest.xlsx").out == "No changes.\n"
    cli("build", "corn-grain-harvest", "--only", "xlsx", "-o", "b", "--set", "speed=11")
    assert "-50%" in cli("diff", "a", "b").out


def test_a_credit_that_becomes_a_co_product_is_a_change_of_amount(write):
    heat = "outputs:\n  - {flow: Heat, kind: product, amount: 2, unit: MJ, avoided: %s}\n"
    old, new = (write(hay("outputs:\n", heat % flag), f"{flag}.yaml") for flag in ("true", "false"))
    (process,) = lci.diff(old, new).to_dict()["processes"]
    changed = [(e["flow"], e["old"], e["new"]) for e in process["amounts"] if e["percent"] != 0]
    assert changed == [("Heat (avoided)", 2, None), ("Heat", None, 2)]


def edits(write, old, new):
    (process,) = lci.diff(write(old, "old.yaml"), write(new, "new.yaml")).to_dict()["processes"]
    return [(c["name"], c["field"], c["old"], c["new"], c["same_amount"]) for c in process["changes"]]


def test_a_switch_table_is_compared_by_the_names_of_its_rows(write):
    new = HARVEST.replace("New York, 2500", "Ohio, 3000\n      New York, 2600")
    assert edits(write, HARVEST, new) == [
        ("state", "row Ohio", None, "grain_yield = 3000 kg/acre", False),
        ("state", "number of row New York", "2", "3", False),
        ("grain_yield", "row New York", "2500 kg/acre", "2600 kg/acre", False),
    ]


def test_a_new_unit_on_a_column_is_judged_row_by_row(write):
    new = HARVEST.replace("[kg/acre]", "[t/acre]").replace("4000", "4")
    assert edits(write, HARVEST, new) == [
        ("grain_yield", "row Iowa", "4000 kg/acre", "4 t/acre", True),
        ("grain_yield", "row New York", "2500 kg/acre", "2500 t/acre", False),
    ]


def test_a_flow_table_shows_each_changed_cell_and_its_formula_once(write):
    table = "outputs:\n  - {table: metals.csv, formula: factor * reference, unit: g}\n"
    write("flow,factor [g/kg]\nLead [air],1\nZinc [air],2\nTin [air],3\n", "metals.csv")
    write("flow,factor [g/kg]\nLead [air],1\nZinc [air],5\nTin [air],3\n", "later.csv")
    later = table.replace("metals", "later").replace("factor *", "factor / 4 *")
    assert edits(write, hay("outputs:\n", table), hay("outputs:\n", later)) == [
        (
            "output Lead [air] and 2 more rows",
            "formula",
            "factor * reference",
            "factor / 4 * reference",
            False,
        ),
        ("output Zinc [air]", "column factor", "2 g/kg", "5 g/kg", False),
    ]


def test_a_change_in_an_included_file_shows_in_what_includes_it(cli, write):
    for folder, cuts in (("old", 2), ("new", 3)):
        write(f"parameters:\n  cuts: {{value: {cuts}, unit: 1/yr}}\n", f"{folder}/common.yaml")
        text = hay("format: 1", "include: [common.yaml]", "  cuts: {value: 2, unit: 1/yr}\n", "")
        write(text, f"{folder}/hay.yaml")
    out = cli("diff", "old", "new").out
    assert all(part in out for part in ("cuts, value: 2 1/yr -> 3 1/yr", "+50%", "Compared 1 process"))


def test_flows_pair_by_substance(write):
    def percents(old, new):
        files = (
            write(hay("Dust (PM10) [Particles to air]", flow), f"{n}.yaml")
            for n, flow in enumerate((old, new))
        )
        return [effect.percent for effect in lci.diff(*files).processes[0].difference.effects[2:]]

    assert percents("CO [air]", "Carbon monoxide [air]") == [0]
    assert percents("CO [air]", "Co [air]") == [None, None]


def test_scores_are_compared_too(cli, write):
    write(HARVEST, "old.yaml")
    methane = 'outputs:\n  - {flow: "CH4 [air]", amount: 0.3, unit: g}\n'  # 25 times CO2 in AR4
    write(HARVEST.replace("outputs:\n", methane), "new.yaml")
    (process,) = json.loads(cli("diff", "old", "new", "--impact", "gwp100-ar4", "--json").out)["processes"]
    expected = {"name": "gwp100-ar4", "old": 0.0075, "new": 0.015, "unit": "kg CO2e", "percent": 100}
    assert process["impacts"] == [pytest.approx(expected)]
    shown = cli("diff", "old", "new", "--impact", "gwp100-ar4").out
    assert "+100%" in shown
    assert "Impact scores, gate to gate" in shown
    report = lci.diff("old", "new", impact="gwp100-ar4")
    assert report.to_pandas().set_index("flow").loc["gwp100-ar4", "new"] == pytest.approx(0.015)
    assert "output CH4 [air]" in report._repr_html_()


def test_doubts_about_either_version_are_repeated(cli, write):
    write(HAY, "old.yaml")
    write(HAY + "open_points: [Dust is a guess.]\n", "new.yaml")
    (notice,) = json.loads(cli("diff", "old", "new", "--json").out)["notices"]
    assert (notice["file"], notice["message"]) == ("new.yaml", "open point: Dust is a guess.")


STATES = """\
name: Harvest
reference: {flow: Grain, amount: 1 kg}
parameters:
  passes: {value: 1}
  state:
    value: Iowa
    table: |
      state, leak [g], share
      Iowa,  2,        1
      Ohio,  3,        1
      Utah,  5,        1
outputs:
  - {flow: "Methane [air]", formula: leak * passes / share, unit: g}
"""


def at_choices(write, new, old=STATES, **options):
    report = lci.diff(write(old, "old.yaml"), write(new, "new.yaml"), **options)
    return {choice["choice"]: choice for choice in report.to_dict()["processes"][0]["choices"]}


def test_a_row_that_is_not_in_force_shows_its_effect(write, cli):
    method = write("flow,compartment,heat [kg CO2e/kg]\nMethane,air,30\n", "method.csv")
    choices = at_choices(
        write, STATES.replace("Ohio,  3,", "Ohio, 30,"), overrides={"passes": 2}, impact=method
    )
    assert list(choices) == ["Ohio"]
    (amount,), (score,) = choices["Ohio"]["amounts"], choices["Ohio"]["impacts"]
    assert (amount["old"], amount["new"], amount["percent"]) == (6, 60, 900)
    assert (score["old"], score["new"]) == pytest.approx((0.18, 1.8))
    out = cli("diff", "old.yaml", "new.yaml").out
    assert "state = Ohio" in out
    assert "+900%" in out
    assert "No amount changes" not in out


def test_rows_are_compared_by_name(write):
    swapped = STATES.replace("Ohio,  3,", "X").replace("Utah,  5,", "Ohio,  3,").replace("X", "Utah,  5,")
    assert at_choices(write, swapped) == {}


def test_a_branch_of_a_plain_switch_shows_its_effect(write):
    old = STATES.replace("{value: 1}", "{value: one, choices: {one: 1, two: 2}}")
    old = old.replace("leak * passes / share", "'leak * choose(passes, 1, 4)'")
    ((name, choice),) = at_choices(write, old.replace("1, 4)", "1, 5)"), old).items()
    assert (name, choice["amounts"][0]["old"], choice["amounts"][0]["new"]) == ("two", 8, 10)


def test_a_row_that_fails_does_not_hide_the_others(write):
    new = STATES.replace("3,        1", "3,        0").replace("Utah,  5", "Utah,  6")
    choices = at_choices(write, new)
    assert "the new version cannot be calculated" in choices["Ohio"]["error"]
    assert choices["Utah"]["amounts"][0]["percent"] == 20


def test_an_edit_that_moves_all_rows_alike_is_printed_once(write, cli):
    assert list(at_choices(write, STATES.replace("{value: 1}", "{value: 2}"))) == ["Ohio", "Utah"]
    out = cli("diff", "old.yaml", "new.yaml").out
    assert "At 2 more choices" in out
    assert "Ohio" not in out
