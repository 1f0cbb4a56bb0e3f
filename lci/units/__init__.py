"""Units: their spellings, dimensions, bases and conversion factors.

`table` and `spellings` list the single units, `notation` reads how they are put together, and a
`UnitSystem` joins the two for one process. `steps` takes a conversion apart, and `pint_quantities` is the way
in and out for Pint's.
"""

from lci.units.system import UnitSystem, known_names, split_quantity, without_basis
from lci.units.unit import ONE, PERCENT, Conversion, Unit

__all__ = [
    "ONE",
    "PERCENT",
    "Conversion",
    "Unit",
    "UnitSystem",
    "known_names",
    "split_quantity",
    "without_basis",
]
