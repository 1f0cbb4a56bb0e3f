import csv
import math
from fractions import Fraction

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from lci.errors import DataError
from lci.units import UnitSystem, known_names, split_quantity, without_basis
from lci.units.steps import conversion_steps
from lci.units.table import SIZES, listed_unit
from tests.support import ROOT, shared
from tools import compile_units

UNITS = UnitSystem({"bu": "56 lb"})
ACRE, POUND = 4046.8564224, 0.45359237


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [
        ("acre", "m2", ACRE),
        ("yr", "d", 365),
        ("bbl", "gal", 42),
        ("kg/acre-yr", "kg/(m²·a)", 1 / ACRE),
        ("bu/acre/yr", "kg ha-1 yr-1", 56 * POUND / ACRE * 1e4),
        ("kg/hp-h", "kg/kWh", 1 / 0.74569987158227),
        ("m³", "L", 1000),
        ("t*km", "kgkm", 1000),
        ("tkm", "t-km", 1),
        ("pieces", "Item(s)", 1),
        ("MMBtu", "MJ", 1055.05585262),
        ("scf", "m^3", 0.3048**3),
        ("ppb", "%", 1e-7),
        ("µg", "μg", 1),
        ("kt", "t", 1000),
        ("Mg", "mg", 1e9),
        ("short ton", "lb", 2000),
        ("lb/1000 gal", "lb/gal", 1e-3),
        ("kg per acre", "kg/acre", 1),
        ("kg/acre\u2011yr", "kg/acre-yr", 1),
        ("lb/10^6 scf", "lb/MMscf", 1),
        ("lb/10³ gal", "lb/kgal", 1),
        ("sq ft", "ft2", 1),
        ("mg/Nm^3", "g/Nm3", 1e-3),
        ("p-km", "pkm", 1),
        ("g/t.km", "kg/tkm", 1e-3),
        ("lb/MMSCF", "lb/scf", 1e-6),
        ("Ccf", "scf", 100),
        ("kJ/kg-°C", "J/(g*K)", 1),
        ("Btu/(lb degF)", "J/(kg*K)", 4186.8),
        ("kg K-1", "g/K", 1000),
        ("lb/1,000 gal", "lb/kgal", 1),
        ("MGD", "gal/h", 1e6 / 24),
        ("Bcf", "MMscf", 1000),
        ("ppmv", "%", 1e-4),
        ("$/short ton", "USD/lb", 1 / 2000),
        ("lb N/acre", "kg/acre", POUND),
    ],
)
def test_factors(source, target, factor):
    assert UNITS.conversion(source, target)(1.0) == pytest.approx(factor, rel=1e-13)


@pytest.mark.parametrize(
    ("text", "plain", "bases"),
    [
        ("kg N2O-N/kg N", "kg/kg", {"N2O-N": 1, "N": -1}),
        ("Btu/scf HHV", "Btu/scf", {"HHV": 1}),
        ("g CO₂-eq/MJ (NCV)", "g/MJ", {"CO2e": 1, "LHV": -1}),
        ("tCO2e", "t", {"CO2e": 1}),
        ("kg N ha-1 yr-1", "kg ha-1 yr-1", {"N": 1}),
        ("kg K/ha", "kg/ha", {"K": 1}),
        ("J/(kg K)", "J/(kg K)", {}),
        ("mg/L NO3-N", "mg/L", {"NO3-N": 1}),
        ("% wb", "%", {"wet": -1}),
        ("t DM/ha", "t/ha", {"dry": 1}),
    ],
)
def test_a_basis_belongs_to_the_unit_that_it_describes(text, plain, bases):
    assert (without_basis(text), UNITS.parse(text).bases) == (plain, bases)
    assert UNITS.conversion(text, plain).scale == 1


@pytest.mark.parametrize(("word", "other_thing"), [("Pg", "pg"), ("NG", "ng"), ("Mm", "mm"), ("A", "a")])
def test_a_unit_of_another_size_is_not_suggested(word, other_thing):
    with pytest.raises(DataError) as error:
        UNITS.parse(word)
    assert f"'{other_thing}'" not in str(error.value)


def test_a_stored_definition_wins_over_a_further_spelling():
    assert UnitSystem({"Ccf": "748 gal"}).conversion("Ccf", "gal")(1.0) == 748


@pytest.mark.parametrize(
    ("source", "target", "steps"),
    [
        ("gal*acre/(ac*bu)", "L/kg", ("1 gal = 3.785412 L", "1 bu = 25.40117 kg")),
        ("kW*h", "MJ", ("1 kW = 1000 W", "1 h = 3600 s", "1 MJ = 1000000 J")),
        ("%", "1", ("1 % = 0.01",)),
    ],
)
def test_a_conversion_is_taken_apart(source, target, steps):
    assert conversion_steps(UNITS.parse(source), UNITS.parse(target), UNITS) == steps


def test_temperatures_convert_with_their_offset():
    assert UNITS.conversion("°F", "°C")(212.0) == pytest.approx(100)
    assert UNITS.conversion("°C", "K")(25.0) == pytest.approx(298.15)
    assert UNITS.conversion("delta_degF", "K")(9.0) == pytest.approx(5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ton", "t (1000 kg), short_ton (2000 lb) or long_ton"),
        ("kg/mt", "t (a metric ton) or Mt"),
        ("MT", "t (a metric ton) or Mt"),
        ("MBtu", "kBtu (a thousand Btu) or MMBtu"),
        ("kg/acre yr", "Write kg/(acre*yr) to divide by yr, or kg*yr/acre"),
        ("kg/t*km", "Write kg/(t*km)"),
        ("bale", "depends on the crop"),
        ("Cal", "kcal for a food Calorie"),
        ("kg coal", "unknown unit 'coal' in 'kg coal'"),
        ("kW H", "as a basis it follows no mass"),
        ("kJ/kg K", "Write kJ/(kg*K)"),
        ("NM", "nmi for nautical miles"),
        ("gal/bale/point", "units: {point: 1 %}"),
        ("MG", "'Mg' or 'mg'"),
        ("acer", "Did you mean 'acre'?"),
        ("nm3", "Write Nm3"),
        ("psig", "gauge"),
        ("kJ/kgK", "in 'kJ/kgK'. A unit of your own"),
        ("mW", "m is milli and M mega"),
        ("kg/(m", "ends early"),
        ("m^99", "beyond the limit"),
    ],
)
def test_doubtful_spellings_are_refused_with_the_choices(text, message):
    with pytest.raises(DataError) as error:
        UNITS.parse(text)
    assert message in str(error.value)


@pytest.mark.parametrize(
    "text", ["1,5 kg", "3,829", "3 829 kg", "1_000", "1.2.3 kg", "nan", "inf kg", "", True, 10**400, math.inf]
)
def test_doubtful_numbers_are_refused(text):
    with pytest.raises(DataError):
        split_quantity(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [("−5 °C", (-5, "°C")), ("2 1/yr", (2, "1/yr")), ("1e3t", (1000, "t")), (7, (7, None))],
)
def test_quantities(text, expected):
    assert split_quantity(text) == expected


def test_a_process_may_settle_an_ambiguous_unit_but_not_redefine_a_known_one():
    assert UnitSystem({"ton": "2000 lb"}).conversion("tons", "kg")(1.0) == 2000 * POUND
    with pytest.raises(DataError, match="'kg' is a unit already"):
        UnitSystem({"kg": "1 lb"})
    with pytest.raises(DataError, match="depends on the crop"):
        UnitSystem().parse("bu")


def test_all_of_openlcas_units_are_read():
    with shared("formats/olca-units.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    references = {row["unit_group"]: row["unit"] for row in rows if row["is_ref_unit"] == "1"}
    wrong_there = {"bsh (US)": 0.03523907, "ft2*a": 0.09290304}
    assert len(rows) == 179
    for row in rows:
        unit = UNITS.parse(row["unit"])
        if row["unit_group"] != "Units of currency":
            factor = unit.to(UNITS.parse(references[row["unit_group"]])).scale
            assert factor == pytest.approx(wrong_there.get(row["unit"], float(row["factor"])), rel=4e-3), row


def test_the_table_of_sizes_is_what_pint_gives():
    assert SIZES.read_text(encoding="utf-8") == compile_units.table()


def test_no_size_has_changed_since_the_last_release():
    for line in (ROOT / "tests/stored/unit-sizes-0.1.0.txt").read_text(encoding="utf-8").splitlines():
        spelling, size = line.split()
        assert listed_unit(spelling).size == Fraction(size), spelling


NAMES = sorted(name for name in known_names() if not UNITS.parse(name).zero)


@given(st.lists(st.tuples(st.sampled_from(NAMES), st.sampled_from([-2, -1, 1, 2])), min_size=1, max_size=3))
def test_a_unit_reads_back_from_how_it_prints(parts):
    unit = UNITS.parse("*".join(f"({name})^{power}" for name, power in parts))
    assert UNITS.parse(str(unit)).to(unit).scale == 1


PIECES = [
    *"kgmt/*-^()120. %°C²",
    "acre",
    "yr",
    "per",
    "1000",
    "e9",
    "sq",
    "^0.5",
    "^0",
    "Item(s)",
    "PJ^12",
    "pg^-12",
]


@settings(max_examples=600)
@given(st.lists(st.sampled_from(PIECES), max_size=9).map("".join) | st.text(max_size=10))
@example("(" * 100)
@example("m^.")
@example("PJ^12*TJ^12/J^12/kJ^12")
def test_any_text_gives_a_unit_or_a_message(text):
    try:
        unit = UNITS.parse(text)
        scale = unit.to(unit).scale
    except DataError as error:
        scale = 1 if str(error).endswith((".", "?")) else math.nan
    assert scale == 1
