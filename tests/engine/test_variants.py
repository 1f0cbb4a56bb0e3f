import uuid

import pytest

import lci
from lci.engine.variants import variants
from tests.exchange.independent import JsonLd
from tests.samples import HARVEST, HAY

NAMESPACE = uuid.UUID("5c3f0a52-7d1e-4c0b-9b57-6c6369000001")  # changing it would change every derived id


def family(write, each="state", text=HARVEST, **options):
    (found,) = variants([lci.load(write(text, "harvest.yaml"))], each, **options)
    return found


def test_each_choice_has_its_own_name_handle_and_amounts(write):
    found = [(v.process.name, v.process.handle, v.result()["Diesel"]) for v in family(write, "STATE")]
    assert found == [
        ("Harvest (state: Iowa)", "harvest-state-iowa", 10 / 4000),
        ("Harvest (state: New York)", "harvest-state-new-york", 10 / 2500),
    ]


def test_an_id_depends_on_names_alone(write):
    ids = {variant.label: variant.process.uuid for variant in family(write)}
    longer = HARVEST.replace("Iowa,", "Ohio, 1\n      Iowa,").replace("4000", "4100")
    later = {variant.label: variant.process.uuid for variant in family(write, text=longer)}
    assert ids.items() < later.items()
    assert len({*later.values(), lci.load(write(HARVEST)).uuid}) == 4


def test_ids_never_change(write):
    original = lci.load(write(HARVEST)).uuid
    assert family(write)[0].process.uuid == str(uuid.uuid5(NAMESPACE, f"variant\n{original}\nstate\niowa"))


def test_overrides_and_a_scenario_apply_to_every_choice(write):
    iowa, new_york = family(write)
    assert (iowa.result({"fuel": "20 kg/acre"})["Diesel"], iowa.result(scenario="EAST")["Diesel"]) == (
        20 / 4000,
        15 / 4000,
    )
    assert new_york.result(scenario="wet")["Diesel"] == 12 / 2500


def test_each_scenario(write):
    wet, east = family(write, "scenario")
    assert (wet.process.handle, wet.process.scenarios) == ("harvest-wet", {})
    assert (wet.result()["Diesel"], east.result({"fuel": 5})["Diesel"]) == (12 / 4000, 5 / 2500)


def test_choices_that_differ_only_in_signs_get_different_handles(write):
    text = HARVEST.replace("Iowa", "A/B").replace("New York", "A+B")
    assert len({variant.process.handle for variant in family(write, text=text)}) == 2


def test_a_variant_supplies_its_own_seed(write):
    seed = "inputs:\n  - {flow: Grain, kind: product, provider: harvest, amount: 0.2, unit: kg}\n"
    _, new_york = family(write, text=HARVEST.replace("inputs:\n", seed))
    system = lci.link(new_york.process, [new_york.original])
    assert lci.calculate(system, new_york.values)["Diesel"] == pytest.approx(10 / 2500 / 0.8)


def test_a_process_without_the_switch_has_no_variants(write):
    processes = [lci.load(write(HAY, "hay.yaml")), lci.load(write(HARVEST))]
    assert list(map(len, variants(processes, "state"))) == [0, 2]


@pytest.mark.parametrize(
    ("each", "options", "message"),
    [
        ("stat", {}, "Did you mean 'state'?"),
        ("fuel", {}, "harvest has no switch of this name. Write state or scenario."),
        ("state", {"overrides": {"harvest.State": "Iowa"}}, "Leave out --set state."),
        ("scenario", {"scenario": "wet"}, "Leave out --scenario."),
    ],
)
def test_wrong_calls(write, each, options, message):
    with pytest.raises(lci.UsageError) as error:
        family(write, each, **options)
    assert message in str(error.value)


SITES = """\
name: Sites
reference: {flow: Heat, amount: 1 MJ}
parameters:
  site:
    value: NAME1
    table: |
      site, leak [g], source
      NAME1, 10, first
      NAME2, 20, second
      NAME3, 30, third
      NAME4, 40, fourth
  load: {value: 1}
outputs:
  - {flow: "Methane [air]", formula: 'FORMULA', unit: g}
"""


def sites(write, formula="leak * load", more="", name="s", **options):
    text = SITES.replace("NAME", name).replace("FORMULA", formula) + more
    return family(write, options.pop("each", "site"), text, **options)


def rows(variant):
    return list(variant.process.parameters["site"].choices)


def test_a_variant_holds_its_own_row_and_the_default(write):
    first, _, third, _ = sites(write)
    assert (rows(first), rows(third)) == (["s1"], ["s1", "s3"])
    assert third.process.parameters["site"].notes == {"s1": "source: first", "s3": "source: third"}
    assert third.result({"load": 2})["Methane"] == 60


@pytest.mark.long
@pytest.mark.parametrize(
    ("formula", "more", "name", "kept", "amounts"),
    [
        ('leak * if(site = "s3", 2, 1)', "", "s", ["s1", "s3", "s4"], [10, 20, 60, 40]),
        ("leak * if(s2 <> site, 2, 1)", "", "s", ["s1", "s2", "s4"], [20, 20, 60, 80]),
        ("leak", "scenarios: {by number: {site: 3}}", "s", ["s1", "s3", "s4"], [10, 20, 30, 40]),
        ("leak", "summary: At {{ site }}.", "s", ["s1", "s4"], [10, 20, 30, 40]),
        (
            "leak",
            "allocation: {factors: {Heat: 'if(site = s2, 1, 1)'}}",
            "s",
            ["s1", "s2", "s4"],
            [10, 20, 30, 40],
        ),
        ("leak", "summary: Row {{ site | number }}.", "s", ["s1", "s2", "s3", "s4"], [10, 20, 30, 40]),
        ("leak * site", "", "s", ["s1", "s2", "s3", "s4"], [10, 40, 90, 160]),
        ("leak * if(site = 2, 3, 1)", "", "s", ["s1", "s2", "s3", "s4"], [10, 60, 30, 40]),
        ('leak * if(site = "3", 2, 1)', "", "", ["1", "2", "3", "4"], [10, 20, 60, 40]),
    ],
)
def test_rows_that_are_named_or_counted_stay(write, tmp_path, formula, more, name, kept, amounts):
    four = sites(write, formula, more, name)
    assert (rows(four[-1]), [variant.result()["Methane"] for variant in four]) == (kept, amounts)
    original = four[0].original
    lci.export(original, tmp_path / "sites.zip", to="openlca", each="site")
    package = JsonLd(tmp_path / "sites.zip")
    exported = [1000 * package.amounts(process)[1] for process in package.all("processes")]
    assert sorted(exported) == pytest.approx(sorted(amounts))
    back = lci.import_file(tmp_path / "sites.zip", tmp_path / "back").files
    *sheets, _ = lci.build(original, tmp_path / "out", each="site", only="xlsx").files
    for files in (back, sheets):
        assert sorted(lci.calculate(lci.load(file))["Methane"] for file in files) == sorted(amounts)


def test_a_scenario_or_override_that_gives_a_rows_number_means_the_files_row(write, tmp_path):
    more = "scenarios: {far: {site: 4}}"
    assert lci.calculate(sites(write, more=more)[1].process, scenario="far")["Methane"] == 40
    (far,) = sites(write, more=more, each="scenario")
    assert (rows(far), far.result()["Methane"]) == (["s1", "s4"], 40)
    lci.export(far.original, tmp_path / "far.zip", to="openlca", each="scenario", overrides={"site": 2})
    assert JsonLd(tmp_path / "far.zip").amounts()[1] == pytest.approx(0.020)


def test_an_exported_variant_holds_its_own_row_alone(write, tmp_path):
    lci.export(sites(write)[0].original, tmp_path / "sites.zip", to="openlca", each="site")
    (third,) = [p for p in JsonLd(tmp_path / "sites.zip").all("processes") if "s3" in p["name"]]
    assert "Exported with: site = s3" in third["description"]
    assert [word for word in ("first", "second", "third", "fourth") if word in str(third)] == ["third"]


@pytest.mark.parametrize(
    "handles",
    [
        {"+10%": "plus-10", "-10%": "minus-10", "+20%": "20"},
        {"−5": "minus-5", "5": "5", ".5": "point-5", "5%": "5-percent"},
        {"<2.5 um": "below-2.5-um", ">2.5 um": "above-2.5-um", ">= 2.5 um": "at-least-2.5-um"},
        {"A+": "a-plus", "A-": "a-minus", "1-2": "1-2", "1/2": "1-per-2"},
    ],
)
def test_signs_that_tell_handles_apart_become_words(write, handles):
    more = "scenarios:\n" + "".join(f'  "{name}": {{load: 2}}\n' for name in handles)
    assert {
        v.choice: v.handle.removeprefix("harvest-") for v in sites(write, more=more, each="scenario")
    } == handles


def test_words_for_signs_do_not_take_anothers_handle(write):
    plus, minus, word = sites(write, more='scenarios: {"+1": {}, "-1": {}, plus 1: {}}', each="scenario")
    assert [v.handle for v in (plus, minus, word)] == [
        f"harvest-plus-1-{plus.uuid[:8]}",
        "harvest-minus-1",
        "harvest-plus-1",
    ]
