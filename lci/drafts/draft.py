"""A process as its source has it, before its names, formulas and factors are checked."""

from __future__ import annotations

import datetime
import math
import re
import uuid
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from lci.errors import DataError, Problem
from lci.model import Direction, derived_id
from lci.notices import Notes
from lci.numerals import parse_number
from lci.phrases import fold
from lci.plain_data import Data, filled


@dataclass(eq=False)
class Amount:
    """A stored value, and the formula behind it. `fields` holds further keys of the process file.

    A reader that has worked out a formula in lci's own terms puts it there, and it is taken as it is.
    """

    name: str
    value: float | None
    formula: str = ""
    fields: Data = field(default_factory=dict)
    full_name: str = ""  # of a parameter whose name was shortened
    id: str = ""  # of a global parameter
    cell: str = ""  # in a workbook


@dataclass(eq=False, kw_only=True)
class DraftFlow(Amount):
    number: int
    direction: Direction
    is_reference: bool = False
    identity: str = ""  # what repeats of a flow have in common, where it has no id
    scale: float = 1.0  # from the stored amount to the unit in `fields`


@dataclass(eq=False, kw_only=True)
class DraftFactor(Amount):
    """An allocation factor. `name` is its table: physical, economic, factors or causal."""

    product: str  # the flow's id
    flow: int | None = None  # the number of the flow that a causal factor is for


class Setting(NamedTuple):
    """A scenario's value for a parameter: the process's own, or a global one."""

    name: str
    value: float
    is_global: bool = False


@dataclass
class Draft:
    data: Data  # the keys of the process file that hold no formula
    parameters: list[Amount]
    flows: list[DraftFlow]
    global_parameters: list[Amount] = field(default_factory=list)
    traced: dict[str, Data] = field(default_factory=dict)  # parameters from cells, as in a process file
    checks_units: bool = False  # whether the formulas give the source's numbers when units are converted
    factors: list[DraftFactor] = field(default_factory=list)
    method: str | None = None
    scenarios: dict[str, list[Setting]] = field(default_factory=dict)
    has_system: bool = False  # whether the package has a product system, which holds the scenarios
    dialect_known: bool = True  # whether the formulas are sure to be openLCA's
    recalculates: bool = False  # whether the source goes by a formula, whatever value is stored beside it
    by_openlca: bool = False  # whether openLCA is where the process was last calculated
    allows_gaps: bool = False  # whether an amount that cannot be read is an open point, and no error
    warnings: list[Problem] = field(default_factory=list)  # open points, unless a stored copy settles them
    stored_copy: str = ""


class Title(NamedTuple):
    """What a process is known by. `handle` is the name of its file, if its source has one for it."""

    name: str
    id: str
    handle: str = ""


class Pending(NamedTuple):
    """One of a file's processes, at the cell `where`. Its draft is made only when it is wanted."""

    title: Title
    where: str
    draft: Callable[[Notes], Draft]


@lru_cache(maxsize=2**16)
def as_id(text: str) -> str:
    """A UUID as it is; for any other identifier, one derived from it."""
    try:
        return str(uuid.UUID(text))
    except ValueError:
        return derived_id("foreign", text) if text else ""


def as_number(given: object) -> float | None:
    """A finite number, or None for anything else."""
    if isinstance(given, float):
        return given if math.isfinite(given) else None
    try:
        return None if given is None else parse_number(str(given))
    except DataError:
        return None


def as_date(text: str, notes: Notes) -> str | None:
    """The day of an ISO date or time stamp."""
    try:
        return datetime.date.fromisoformat(text[:10]).isoformat() if text else None
    except ValueError:
        notes.loss(
            "The date {} cannot be read, and was left out. Add it to the process file as YYYY-MM-DD.", text
        )
        return None


def tidy_text(text: str) -> str:
    """Text without the tabs, control characters and spaces at line ends that make YAML quote it."""
    if text.isprintable():
        return text.strip()
    lines = (
        re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", " ", line) for line in text.splitlines()
    )
    return re.sub(r"\n{3,}", "\n\n", "\n".join(line.rstrip() for line in lines)).strip()


def unit_and_description(comment: str) -> Data:
    """Neither format has a field for a parameter's unit, so authors write `[kg/h] description`."""
    match = re.match(r"\[([^\[\]\n]{1,100})\]\s*(.*)", comment, re.DOTALL)
    unit, text = (match[1].strip(), match[2]) if match else ("", comment)
    return filled({"unit": "" if unit == "-" else unit, "description": text})


def free_key(name: str, taken: Iterable[str]) -> str:
    """`name`, numbered if another key differs from it by case at most."""
    folded = set(map(fold, taken))
    keys = (f"{name} ({number})" if number > 1 else name for number in count(1))
    return next(key for key in keys if fold(key) not in folded)


def as_scores(entry: str, notes: Notes) -> list[int | None]:
    """`(1;2;n.a.)` as a list."""
    if not entry:
        return []
    written = [score.strip() for score in entry.strip("() ").split(";")]
    if not set(written) <= {*"12345", "n.a.", "0", ""}:
        notes.loss(
            "Data quality scores other than 1 to 5 were left out of {}. Correct them under dqi:.", entry
        )
    scores = [int(score) if score in tuple("12345") else None for score in written]
    return scores if any(scores) else []
