"""Writes lci/units/sizes.tsv: the exact size of each unit in definitions.txt, as Pint works it out.

Run it as `python -m tools.compile_units`. A test fails while the table is out of date.
"""

from fractions import Fraction

import pint

from lci.units.table import SIZES

DEFINITIONS = SIZES.with_name("definitions.txt")


def table() -> str:
    registry = pint.UnitRegistry(non_int_type=Fraction, system="mks")
    rows = [
        "# Made from definitions.txt by tools/compile_units.py. Columns: spellings, size in SI, dimension."
    ]
    for line in DEFINITIONS.read_text(encoding="utf-8").splitlines():
        if not line or line.startswith("#"):
            continue
        name, meaning, *others = line.split(" = ")
        if meaning.startswith("["):
            registry.define(f"lci_{name} = {meaning}")
            meaning = f"lci_{name}"
        in_si = registry.Quantity(meaning).to_base_units()
        powers = " ".join(f"{base}^{power}" for base, power in sorted(in_si.dimensionality.items()))
        rows.append(f"{' '.join([name, *others])}\t{Fraction(in_si.magnitude)}\t{powers or '-'}")
    return "\n".join(rows) + "\n"


if __name__ == "__main__":
    SIZES.write_text(table(), encoding="utf-8", newline="\n")
