"""What an edit in another tool leaves behind: amounts and distributions that no longer go with it."""

from __future__ import annotations

import math
from contextlib import suppress

from lci.engine import CompiledProcess, Exchange, Variable
from lci.errors import DataError, Fault
from lci.model import REFERENCE, process_from_data
from lci.plain_data import Data


def uncovered(before: CompiledProcess, after: CompiledProcess) -> list[Variable]:
    """The inputs that an edit has put outside their distribution."""
    known = {(variable.default, variable.distribution) for variable in before.variables.values()}
    return [
        variable
        for variable in after.variables.values()
        if variable.distribution
        and not variable.distribution.covers(variable.default)
        and (variable.default, variable.distribution) not in known
    ]


def widen_ranges(data: Data) -> list[tuple[str, str, float]]:
    """Move each low or high out to a value beyond it. Returns the parameter, the end and its old number."""
    moved = []
    for name, entry in data["parameters"].items():
        try:
            if (entry.get("low"), entry.get("high")) != (None, None):
                part = {key: data[key] for key in ("name", REFERENCE, "units", "check_units")}
                process_from_data(part | {"parameters": {name: entry}})
        except DataError as error:
            for facts in (problem.facts for problem in error.problems if problem.kind is Fault.BEYOND_RANGE):
                entry[facts["end"]] = facts["value"]
                moved.append((name, facts["end"], facts["limit"]))
    return moved


def left_behind(before: CompiledProcess, after: CompiledProcess) -> list[Exchange]:
    """The flows that did not follow a change to the reference flow's amount or unit."""
    if not _has_another_reference(before, after):
        return []
    following = {step.key for step in after.downstream_of([REFERENCE])}
    earlier: dict[object, list[Exchange]] = {}
    for exchange in before.exchanges:
        earlier.setdefault(_identity(exchange), []).append(exchange)

    def stays(old: Exchange, new: Exchange) -> bool:
        if new.flow.formula and new.flow.formula == old.flow.formula and new.key not in following:
            return True
        return math.isclose(before.defaults[old.key], after.defaults[new.key], rel_tol=1e-9)

    return [
        new
        for new in after.exchanges
        if new.key != REFERENCE and after.defaults[new.key] != 0
        if any(stays(old, new) for old in earlier.get(_identity(new), ()))
    ]


def _identity(exchange: Exchange) -> object:
    return exchange.info.id, exchange.info.direction, exchange.info.unit


def _has_another_reference(before: CompiledProcess, after: CompiledProcess) -> bool:
    old, new = before.process.reference, after.process.reference
    if (old.amount, old.formula, old.unit) == (new.amount, new.formula, new.unit):
        return False
    amount = after.defaults[REFERENCE]
    with suppress(DataError):
        amount = amount if old.unit == new.unit else after.units.conversion(new.unit, old.unit)(amount)
        return not math.isclose(amount, before.defaults[REFERENCE], rel_tol=1e-9)
    return True
