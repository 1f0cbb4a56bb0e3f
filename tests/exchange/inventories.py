"""Cases for the SimaPro and Brightway exports, and the comparison of their inventories with lci's."""

from collections import defaultdict

import pytest
from hypothesis import strategies as st

import lci
from lci.formula import Call, Name, Number, call
from lci.substances.lists import namesake
from lci.units import UnitSystem
from tests.support import ROOT

BUNDLED = sorted(
    path.stem for path in (ROOT / "processes").glob("*.yaml") if "\nreference:" in path.read_text()
)

# Each tool's units in lci's words.
UNITS = {
    "p": "pcs",
    "tkm": "t*km",
    "m2a": "m2*yr",
    "hr": "h",
    "kgy": "kg*yr",
    "my": "m*yr",
    "kilogram": "kg",
    "megajoule": "MJ",
    "cubic meter": "m3",
    "unit": "pcs",
    "ton kilometer": "t*km",
    "square meter": "m2",
    "square meter-year": "m2*yr",
    "kilo Becquerel": "kBq",
    "hour": "h",
    "meter": "m",
}

# A loop, a credit, a treated and a cut-off waste, a co-product as an input, a switch and a shared parameter.
BAKERY = {
    "bakery": """
        name: Bakery
        reference: {flow: Bread, amount: 2, unit: kg}
        parameters:
          oven: {value: gas, choices: {gas: 1, electric: 2}}
          leak: {value: 10, unit: "%", shared: true}
          kept: {formula: "max(1 - leak, 0.5)", shared: true}
          heat: {value: 1, unit: kWh}
        inputs:
          - {flow: Bran, kind: product, provider: mill, amount: 500, unit: g}
          - {flow: Power, kind: product, formula: "if(oven = electric, 3, 1) * heat", unit: kWh}
          - {flow: Salt, kind: product, amount: 20, unit: g}
        outputs:
          - {flow: Power, kind: product, avoided: true, amount: 0.9, unit: MJ}
          - {flow: Crumbs, kind: waste, amount: 0.1, unit: kg}
          - {flow: Wrappers, kind: waste, amount: 0.03, unit: kg}
          - {flow: "CO2 [air]", formula: "if(oven = gas, 0.2 [kg], 0 [kg]) / kept", unit: kg}
        """,
    "mill": """
        name: Mill
        reference: {flow: Flour, amount: 3, unit: kg}
        parameters:
          bran: {value: 1, unit: kg}
        outputs:
          - {flow: Bran, kind: product, formula: bran, unit: kg}
          - {flow: "NOx [air]", amount: 8, unit: g, uncertainty: {distribution: uniform, min: 4, max: 12}}
        allocation: {method: mass}
        """,
    "grid": """
        name: Grid
        reference: {flow: Power, amount: 1, unit: kWh}
        parameters:
          leak: {value: 10, unit: "%", shared: true}
        inputs:
          - {flow: Gas, kind: product, amount: 0.2, unit: kg}
        outputs:
          - {flow: "Methane [air]", formula: "leak * 0.2 [kg]", unit: kg}
        """,
    "well": """
        name: Well
        reference: {flow: Gas, amount: 1, unit: kg}
        inputs:
          - {flow: Power, kind: product, amount: 1.25, unit: kWh}
        """,
    "compost": """
        name: Compost
        reference: {flow: Crumbs, amount: 1, unit: t, direction: input}
        outputs:
          - {flow: "N2O [air]", amount: 40, unit: kg}
        """,
}
BAKERY_CHANGES = {"oven": 2, "leak": 20, "bran": 2}
# By hand, for CO2, methane, NOx, N2O, salt and wrappers in kg. The bakery takes 1 or 3 kWh less 0.25, and
# the grid runs 4/3 times for each, as it needs a quarter of its own power. Bran is 1/4 or 2/5 of the mass.
BAKERY_TOTALS = (0.2 / 0.9, 0.75 * 4 / 3 * 0.02, 0.5 * 0.008 / 4, 0.004, -0.02, 0.03)
BAKERY_CHANGED_TOTALS = (0.0, 2.75 * 4 / 3 * 0.04, 0.5 / 2 * 0.008 * 2 / 5, 0.004, -0.02, 0.03)

CAUSAL = """
name: Dairy
reference: {flow: Milk, amount: 10, unit: kg}
parameters:
  milk_share: {value: 0.8}
outputs:
  - {flow: Meat, kind: product, amount: 2, unit: kg}
  - {flow: "Ammonia [air]", amount: 1, unit: kg, causal: {Milk: milk_share, Meat: 1 - milk_share},
     uncertainty: {distribution: lognormal, geomean: 1, gsd: 2}}
  - {flow: "Nitrate [water]", amount: 4, unit: kg, causal: {Milk: "0.25", Meat: "0.75"}}
allocation: {method: causal}
"""


def bundled(handle, is_linked):
    if not is_linked:
        return lci.load(handle)
    system = lci.link(lci.load(handle), [lci.load(other) for other in BUNDLED if other != handle])
    assert not any("Diesel" in flow.name for flow in lci.calculate(system).cut_off)
    return system


def bakery(write):
    top, *others = [lci.load(write(text, f"{name}.yaml")) for name, text in BAKERY.items()]
    return lci.link(top, others)


def bakery_totals(found):
    names = ("Carbon dioxide", "Methane", "Nitrogen oxides", "Dinitrogen monoxide", "Salt", "Wrappers")
    assert all(name.startswith(names) for name, _ in found)
    return tuple(sum(amount for (own, _), amount in found.items() if own.startswith(name)) for name in names)


def switch_table(rows):
    """A process in which state n gives n/4 kg of ammonia and n + 7 kg of nitrate."""
    table = "".join(f"      s{row}, {row / 4}, {row + 7}\n" for row in range(1, rows + 1))
    return (
        "name: Farm\nreference: {flow: Hay, unit: kg}\n"
        f"parameters:\n  state:\n    value: s2\n    table: |\n      state, nh3 [kg], no3 [kg]\n{table}"
        'outputs:\n  - {flow: "Ammonia [air]", formula: nh3, unit: kg}\n'
        '  - {flow: "Nitrate [water]", formula: no3, unit: kg}\n'
    )


def with_formulas(formulas, parameters):
    """A process file with one emission for each formula, named Fume 0, Fume 1 and so on."""
    lines = ["name: Formulas", "reference: {flow: Thing, unit: kg}", "parameters:"]
    lines += [f'  "{name}": {{value: {value}}}' for name, value in parameters.items()]
    lines += ["outputs:"]
    lines += [
        f'  - {{flow: "Fume {n} [air]", formula: "({text}) * reference", unit: kg}}'
        for n, text in enumerate(formulas)
    ]
    return "\n".join(lines)


# By hand, at a = 2, b = 3, zero = 0.
VALUES = {"a": 2.0, "b": 3.0, "zero": 0.0}
FORMULAS = {
    "-(a^2) + (-a)^2 * b": 8,
    "(a^b)^a + a^(b^a)": 576,
    "if(a > 0, 3, 4) * (1 + 1)": 6,
    "if(a >= 2, 1, 0) + if(b <= 2, 10, 0) + if(a <> b, 100, 0) + if(a = 2, 1000, 0)": 1101,
    "if(zero > 0, 2 * if(a / zero > 1, sqrt(zero - 1), 5), 7)": 7,
    "if(and(zero <> 0, a / zero > 1), 1, 2) + if(or(zero = 0, a / zero > 1), 10, 20)": 12,
    "if((a > 1) xor (not(b > 1)), 1, 2)": 1,
    "min(a, b, 1) + max(a, b) * abs(a - b) + min(b)": 7,
    "sqrt(a * 8) + sqr(b) + exp(zero) + avg(a, b)": 16.5,
    "choose(b, 10, 20, 30) + choose(a, 1 / zero, b)": 33,
    "interp(a, 0, 0, 1, 10, b, 50)": 30,
}
UNTESTED_IN_SIMAPRO = {
    "log(a * 50) + ln(exp(b))": 5,
    "round(a + 0.5) + round(-a - 0.5) * 10": -17,
    "floor(-b / a) + ceil(b / a) * 10 + int(-b / a) * 100": -82,
    "((-7) mod b) + (7.6 div a) * 10 + frac(-b / a)": 38.5,
    "atan(a / a) * 4 / pi": 1,
}


def _grown(numbers):
    comparison = st.builds(call, st.sampled_from(["<", "<=", ">", ">=", "=", "<>"]), numbers, numbers)
    condition = comparison | st.builds(call, st.sampled_from(["and", "or", "xor"]), comparison, comparison)
    condition |= st.builds(call, st.just("not"), condition)
    condition |= st.builds(call, st.just("if"), comparison, condition, st.just(Call("true")))
    binary = ["+", "-", "*", "/", "/", "^", "div", "min", "max", "sum", "avg", "ipower"]
    unary = ["negate", "abs", "sqr", "sqrt", "ln", "log", "round", "floor", "ceil", "frac", "asin", "tanh"]
    return (
        st.builds(call, st.sampled_from(binary), numbers, numbers)
        | st.builds(call, st.sampled_from(unary), numbers)
        | st.builds(call, st.just("if"), condition, numbers, numbers)
        | st.builds(call, st.just("choose"), st.just(Name("a")), numbers, numbers, numbers)
    )


TREES = st.recursive(
    st.sampled_from([*map(Name, VALUES), *map(Number, (1.0, -3.0, 0.25, 1e-7)), Call("pi")]),
    _grown,
    max_leaves=12,
)


def changes_for(subject):
    """Other values for the top process's adjustable parameters, or else for its first input."""
    parameters = subject.process.parameters if isinstance(subject, lci.System) else subject.parameters
    values = lci.calculate(subject).parameters
    inputs = [name for name, p in parameters.items() if not p.formula and not p.choices and values[name]]
    return {
        name: values[name] * 0.9 for name in [n for n in inputs if parameters[n].adjustable] or inputs[:1]
    }


def listed_as(match, flow_list):
    """The list's flow of the very name that was written, or else its flow for the substance."""
    if not (match and match.compartment):
        return None
    return namesake(match.name, match.compartment, flow_list) or match.listed(flow_list)


def assert_same_inventory(found, result, flow_list):
    """`found` holds a tool's net outputs by name and unit. Flows of one name are compared as their sum."""
    units, expected, sizes, actual = UnitSystem(), defaultdict(float), defaultdict(float), defaultdict(float)
    flows = [flow for flow in result.flows if not flow.is_reference]
    listed = [listed_as(flow.match, flow_list) for flow in flows]
    names = {own.name if own else flow.name for flow, own in zip(flows, listed, strict=True)}

    def in_base_units(name, unit, amount):
        for base in ("kg", "MJ", "m3", "m2", "m2*yr", "t*km", "pcs", "kBq", "h", "m"):
            if units.parse(unit).fits(units.parse(base)):
                amount, unit = amount * units.conversion(unit, base).scale, base
        is_water = unit == "m3" and name.lower().startswith("water")
        return ((name.lower(), "kg"), amount * 1000) if is_water else ((name.lower(), unit), amount)

    for flow, own in zip(flows, listed, strict=True):
        key, amount = in_base_units(own.name if own else flow.name, flow.unit, flow.amount)
        expected[key] += amount if flow.direction == "output" else -amount
        sizes[key] += abs(amount)
    for (label, unit), amount in found.items():
        meant = [name for name in names if label == name or label.startswith((f"{name} (", f"{name} ["))]
        name = max(meant, key=len, default=label)
        key, amount = in_base_units(name, UNITS.get(unit, unit), amount)
        actual[key] += amount
    assert any(expected.values())
    for key in {*expected, *actual}:
        assert actual[key] == pytest.approx(expected[key], rel=0, abs=1e-6 * sizes[key] + 1e-30), key
