"""Valid formulas and values that probably do not mean what they say.

Each is calculated as written, and gets a warning about its amount. `products` takes a formula apart, and
the other modules each look for one kind of slip. `doubt_about` runs them on a formula once its units are
known to fit.
"""

from __future__ import annotations

from collections.abc import Iterator

from lci.engine.doubts import bases, percentages, spellings, temperatures, typed_factors
from lci.engine.doubts.products import Setting, Subject, products
from lci.engine.doubts.times import working_times


def doubt_about(subject: Subject, setting: Setting) -> str | None:
    """The first warning about a formula. Any other shows once that is mended."""
    return next(_doubts(subject, setting), None)


def _doubts(subject: Subject, setting: Setting) -> Iterator[str]:
    yield from percentages.bare_numbers(subject)
    yield from percentages.in_powers(subject)
    yield from temperatures.typed_zero_points(subject, setting)
    products_in = list(products(subject, setting))
    yield from working_times(products_in, setting)
    yield from percentages.unitless_ratios(subject, setting)
    yield from typed_factors.typed_conversions(subject, products_in, setting)
    yield from percentages.hundreds(subject, setting)
    yield from bases.mixed_bases(products_in, setting)
    yield from bases.needless_ratios(products_in)
    yield from bases.wrong_shares(products_in)
    yield from bases.mixed_gas_volumes(products_in)
    yield from spellings.nanometres_in(subject)
