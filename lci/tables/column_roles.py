"""What the header of a column can mean. Each reader of tables picks the roles that it has a use for."""

from __future__ import annotations

import re
from functools import cache

from lci.phrases import key_of

# The headers for each role, the likeliest first. Case, spaces, punctuation and a plural's s do not count.
_HEADERS = {
    "flow": "flow, flow name, exchange, exchange name, substance, substance name, flowable, pollutant",
    "side": "emission, output, input, product",  # names flows, and says which they are
    "material": "material, item",
    "process": "process, process name, unit process, activity, activity name, dataset, dataset name",
    "process id": "process id, process uuid, activity id, activity code",
    "process category": "process category",
    "location": "location, process location, activity location, geography, country, region",
    "parameter": "parameter, parameter name, variable, symbol",
    "scenario": "scenario, scenario name, scenario id, case",
    "name": "name",
    "amount": "amount, exchange amount, flow amount, quantity, qty, total, result, value",
    "factor": "emission factor, factor, cf",
    "indicator": "indicator, impact category, impact, impact indicator",
    "formula": "formula",
    "unit": "unit, uom, unit of measure, unit name, exchange unit, flow unit",
    "direction": "direction, input/output, in/out, i/o, flow direction, exchange direction, input or output, "
    "directionality",
    "is input": "is input",
    "is reference": "is reference, is reference flow, quantitative reference, is quantitative reference",
    "is avoided": "avoided, avoided product, is avoided, is avoided product",
    "type": "type, flow type, exchange type",
    "kind": "kind",
    "compartment": "compartment",
    "medium": "context, flow context, medium",
    "category": "category, categories, flow category",
    "subcompartment": "subcompartment, subcategory",
    "cas": "cas, cas number, cas no, cas rn, formatted cas",
    "id": "id",
    "flow id": "flow uuid",
    "provider": "provider",
    "default provider": "default provider, default provider name, provider name",
    "dqi": "dqi",
    "source": "source, reference, ref, data source, citation",
    "remark": "comment, note, remark, explanation",
    "description": "description",
}
_LABEL = re.compile(
    r"((scenario|case|test|run|trial|plot|site|sample|sampler|replicate|rep|group|version|item|row)s?)?"
    r"[ _]?(name|label|id|no\.?|nr\.?|number|#)?",
    re.IGNORECASE,
)


@cache
def headers_of(*roles: str) -> tuple[str, ...]:
    """The headers of these roles as `key_of` gives them, the likeliest first."""
    keys = (key_of(header) for role in roles for header in _HEADERS[role].split(", "))
    return tuple(form for key in keys for form in (key, f"{key}s"))


_ROLES = {header: role for role in _HEADERS for header in headers_of(role)}
_RANKS = {header: place // 2 for place, header in enumerate(_ROLES)}


def role_of(header: str) -> str | None:
    return _ROLES.get(key_of(header))


def rank_of(header: str) -> int:
    """Of two headers for the same thing, the one with the lower rank is the likelier."""
    return _RANKS.get(key_of(header), 0)


def heads_labels(header: str) -> bool:
    """Whether a column names or numbers the rows, so that a 1.2 in it is no quantity."""
    return _LABEL.fullmatch(header) is not None


def heads_remarks(header: str) -> bool:
    return role_of(header) in ("source", "remark", "description")
