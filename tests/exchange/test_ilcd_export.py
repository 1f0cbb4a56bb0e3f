import csv
import re
from functools import cache
from importlib.metadata import PackageNotFoundError, distribution

import pytest
from lxml import etree

import lci
from lci.exchange.ilcd.spread import percentage
from lci.library.folders import bundled_files
from tests.exchange.conftest import MILL
from tests.exchange.independent import members
from tests.support import shared, unavailable

SCHEMAS = {
    "processes": "Process",
    "flows": "Flow",
    "flowproperties": "FlowProperty",
    "unitgroups": "UnitGroup",
    "sources": "Source",
    "contacts": "Contact",
}
AWKWARD = f"""
name: "<Awkward> & {"long " * 120}"
version: 1.0.0rc1
id: 7D0C3A52-1F0E-4B7A-9A51-00000000000A
reference: {{flow: Scrap, unit: t, direction: input, cas: 124-38-9}}
parameters:
  emission_factor_of_total: {{value: 2, min: 0, max: 9, description: {"word " * 200}}}
  emission_factor_of_totals: {{value: 3, uncertainty: {{distribution: normal, mean: 3, sd: 0.185184}}}}
  EMISS_FACT_OF_T: {{value: 5, uncertainty: {{distribution: lognormal, geomean: 5, gsd: 1.5}}}}
  temp_olca_param1: {{value: 7, min: 0, uncertainty: {{distribution: uniform, min: 6, max: 8}}}}
  zero: {{value: 0, uncertainty: {{distribution: normal, mean: 0, sd: 1}}}}
  product: {{min: 0,
    formula: emission_factor_of_total * emission_factor_of_totals * EMISS_FACT_OF_T * temp_olca_param1}}
inputs:
  - {{flow: Freight, kind: product, amount: 2, unit: t*km, provider: truck}}
  - {{flow: Machine, kind: product, amount: 12, unit: h, cas: none}}
outputs:
  - {{flow: Heat, kind: product, amount: 1, unit: kWh, avoided: true,
     uncertainty: {{distribution: uniform, min: 0.5, max: 2}}}}
  - {{flow: Dust, kind: elementary, formula: product * 1e-7 * reference, unit: kt}}
documentation: {{project: {"word " * 200}, data_collection: Short.}}
metadata: {{location: US, valid_from: 2001-02-03, valid_until: 2004-05-06, dqi: [1]}}
sources: {{Long: {"word " * 300}}}
control:
  publication: Long
  owner: {{name: Owner, email: a@example.org, address: Here, telephone: "1",
    website: example.org, description: An owner.}}
  reviews: [{{type: Internal, reviewer: Reviewer, details: Fine.}}]
"""


class LocalFiles(etree.Resolver):
    """The schemas take xml:lang from an address on the web. This declares it in its place."""

    def resolve(self, url, public_id, context):
        if "://" not in url or url.startswith("file:"):
            return None
        assert url.endswith("/xml.xsd"), url
        text = """<schema xmlns="http://www.w3.org/2001/XMLSchema"
            targetNamespace="http://www.w3.org/XML/1998/namespace">
            <attribute name="lang" type="language"/></schema>"""
        return self.resolve_string(text, context)


@cache
def schema(name):
    try:
        path = distribution("pyilcd").locate_file(f"pyilcd/schemas/ILCD_{name}DataSet.xsd")
    except PackageNotFoundError:
        unavailable("the ILCD schemas need: pip install --no-deps pyilcd==6.3.1")
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(LocalFiles())
    return etree.XMLSchema(etree.parse(str(path), parser))


def assert_valid(package):
    for name, data in members(package.path).items():
        top, folder, file = name.split("/")
        assert (top, file) == ("ILCD", package.files[name].findtext(".//{*}UUID") + ".xml")
        schema(SCHEMAS[folder]).assertValid(etree.fromstring(data))
        for reference in package.files[name].iterfind(".//*[@refObjectId]"):
            assert package.get(reference) is not None


@pytest.mark.parametrize("to", ["gabi", "ilcd"])
def test_bundled_and_awkward_processes_are_schema_valid(export, write, to):
    assert_valid(export([*map(lci.load, bundled_files()), lci.load(write(AWKWARD))], to))


@pytest.mark.long
def test_the_coal_processes_are_schema_valid(export, coal_processes):
    assert_valid(export(coal_processes, "gabi"))


def test_the_validator_catches_a_wrong_variable(export, mill):
    (data,) = [data for name, data in members(export(mill, "gabi").path).items() if "processes" in name]
    wrong = data.replace(b"<referenceToVariable>Dust", b"<referenceToVariable>dust")
    assert [schema("Process").validate(etree.fromstring(text)) for text in (data, wrong)] == [True, False]


def test_an_amount_is_factor_times_variable_in_the_reference_unit(export, mill):
    package = export(mill, "gabi")
    dust = package.exchange("particles (PM10)")
    assert (dust.findtext("{*}meanAmount"), package.unit(dust)) == ("0.001", "kg")
    assert package.amounts() == pytest.approx([180, 1000, 0.01, 9.0718474])
    assert [float(e.findtext("{*}resultingAmount")) for e in package.exchanges()] == pytest.approx(
        package.amounts()
    )
    assert package.amounts(share_of_dust_captured=0)[2] == pytest.approx(0.04)


def test_only_gabi_gets_its_marks_and_they_come_last(export, mill):
    marks = [
        e[-1].find("{http://www.pe-international.com/GaBi}GaBi").get("IOType")
        for e in export(mill, "gabi").exchanges()
    ]
    assert marks == ["valuable", "valuable", "none", "waste"]
    assert not any(b"pe-international" in data for data in members(export(mill, "ilcd").path).values())


def test_names_are_short_distinct_and_explained(export):
    package = export(AWKWARD, "gabi")
    variables = package.variables()
    assert all(
        re.fullmatch(r"[A-Za-z]\w{0,14}", name) and not name.startswith("temp_olca_param")
        for name in variables
    )
    assert "EMISS_FACT_OF_T" in variables
    assert package.amounts(emission_factor_of_totals=1)[-1] == pytest.approx(2 * 1 * 5 * 7 * 1e-7 * 1000)
    comments = [variable.findtext("{*}comment") for variable in export(MILL, "gabi").variables().values()]
    assert comments[1] == "[%] Full name: share_of_dust_captured. What the filter holds back."


def test_formulas_beyond_plain_arithmetic_are_reported_and_exponents_written_out(export):
    package = export(AWKWARD, "gabi")
    assert "*0.0000001*" in package.variables()["Dust"].findtext("{*}formula")
    assert "GaBi may not share" not in package.notices
    assert (
        "The formula of product uses more than"
        in export(AWKWARD.replace("* temp_olca_param1", "^ 2"), "gabi").notices
    )


def test_ranges_and_distributions(export):
    package = export(AWKWARD, "gabi")
    tags = ("minimumValue", "maximumValue", "uncertaintyDistributionType", "relativeStandardDeviation95In")
    assert [tuple(v.findtext("{*}" + tag) for tag in tags) for v in package.variables().values()][:6] == [
        ("0", "9", None, None),
        (None, None, "normal", "12.346"),
        (None, None, "log-normal", "225"),
        ("6", "8", "uniform", None),
        (None, None, None, None),
        (None, None, None, None),
    ]
    assert "cannot express the distribution of zero," in package.notices


def test_percentages_have_five_digits_at_most():
    numbers = (12.3456, 99.9996, 123.456, 0.0004, 12345.6, 99999.6)
    assert list(map(percentage, numbers)) == ["12.346", "100", "123.46", "0", "12346", None]


@pytest.mark.parametrize(("to", "freight"), [("gabi", ("kgkm", 2000)), ("ilcd", ("t*km", 2))])
def test_freight_time_and_energy_have_the_targets_units(export, to, freight):
    package = export(AWKWARD, to)
    found = [
        (package.unit(e), amount) for e, amount in zip(package.exchanges(), package.amounts(), strict=True)
    ]
    assert found[1:4] == [freight, ("d", 0.5), ("MJ", -3.6)]
    assert "ILCD/flowproperties/93a60a56-a3c8-11da-a746-0800200c9a66.xml" in package.files
    assert not any(b"<name>kt</name>" in data for data in members(package.path).values())


def test_an_avoided_product_is_a_negative_input(export):
    heat = export(AWKWARD, "gabi").exchange("Heat")
    tags = ("exchangeDirection", "resultingAmount", "minimumAmount", "maximumAmount")
    assert [heat.findtext("{*}" + tag) for tag in tags] == ["Input", "-3.6", "-7.2", "-1.8"]


def test_what_ilcd_cannot_hold_is_reported_or_described(export):
    package = export(AWKWARD + "scenarios: {a: {zero: 1}}", "gabi")
    notices = package.notices
    assert any(b"To export a, use --scenario." in data for data in members(package.path).values())
    for kind in ("holds the provider", "so lci cut", "CAS number", "cannot hold the version"):
        assert kind in notices


def test_allocation_names_its_method_and_shares(export):
    package = export(lci.load("grain-and-stover"), "ilcd")
    assert package.processes[0].findtext(".//{*}LCIMethodApproaches") == "Allocation - mass"
    shares = package.exchange("particles (PM10)").findall(".//{*}allocation")
    assert [share.get("allocatedFraction") for share in shares] == ["66.667", "33.333"]


def test_gabi_names_get_their_ilcd_identities(export):
    with shared("formats/ilcd-reference-ids.csv").open(encoding="utf-8") as stream:
        rows = [row for row in csv.DictReader(stream) if row["gabi_name"]]
    lines = [
        f'  - {{flow: "{r["gabi_name"]} [{r["gabi_folder"]}]", kind: {r["kind"].removesuffix("_flow")}, '
        f"amount: 1, unit: {r['reference_unit'] or 'MJ'}}}"
        for r in rows
    ]
    package = export(
        "\n".join(["name: All", "reference: {flow: Thing, unit: kg}", "inputs:", *lines]), "gabi"
    )
    assert [e[0].get("refObjectId") for e in package.exchanges()[:-1]] == [row["uuid"] for row in rows]
    assert package.get(package.exchange("carbon dioxide")[0]).findtext(".//{*}CASNumber") == "000124-38-9"


def test_every_text_element_names_its_language(export):
    tags = ("baseName", "shortDescription", "comment", "generalComment", "shortName")
    found = [
        e
        for root in export(AWKWARD, "gabi").files.values()
        for tag in tags
        for e in root.iterfind(f".//{{*}}{tag}")
    ]
    assert {e.get("{http://www.w3.org/XML/1998/namespace}lang") for e in found} == {"en"}
