"""The differences between two spellings of a name, a formula or a CAS number that do not count."""

from __future__ import annotations

import re

_SAME = (
    *((sign, "") for sign in " \u00a0-\u2010\u2011\u2013()[]{}+_"),
    ("pm2,5", "pm2.5"),
    ("2,5μm", "2.5μm"),
    ("2,5um", "2.5um"),
    (",", ""),
    ("μ", "u"),
    ("≤", "<"),
    ("<=", "<"),
    ("sulph", "sulf"),
    ("aluminium", "aluminum"),
    ("caesium", "cesium"),
    ("vapour", "vapor"),
)
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉ₓ⁺⁻²³", "0123456789x+-23")


def name_key(name: str) -> str:
    """A name without case, spaces, hyphens, commas and brackets, and in American spelling."""
    key = name.casefold()
    for old, new in _SAME:
        key = key.replace(old, new)
    return key


def flow_key(name: str) -> str:
    """As `name_key`, but a name as short as a chemical symbol keeps its case: CO is not Co."""
    return name if len(name) <= 2 else name_key(name)


def plain_digits(text: str) -> str:
    """`CO₂` as `CO2`."""
    return text.translate(_SUBSCRIPTS)


def cas_number(text: str | None) -> str:
    """A CAS number without leading zeros, or nothing if the text is not shaped like one."""
    number = re.fullmatch(r"(?:CAS:? ?)?0*([1-9]\d{1,6}-\d\d-\d)", (text or "").strip())
    return number[1] if number else ""
