"""The uncertain inputs of a run, and their draws."""

from __future__ import annotations

import hashlib
import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from pydantic import ValidationError

from lci import limits
from lci.analysis.axes import about, allowed_range, before, is_percentage
from lci.engine import Calculator, Overrides, Variable
from lci.errors import DataError, UsageError
from lci.formula import Array
from lci.model import DISTRIBUTIONS, Uncertainty
from lci.notices import Notice, Weight
from lci.numerals import with_unit
from lci.phrases import listing, quoted, suggest
from lci.units import split_quantity

_CALL = re.compile(r"\s*(\w+)\s*\(([^()]*)\)\s*(.*?)\s*")
_FORMS = listing((f"{name}({', '.join(keys)})" for name, keys in DISTRIBUTIONS.items()), "or")
LEAST_KEPT = 0.01  # with less of a distribution in the allowed range, it is taken for a mistake
_WORTH_A_NOTICE = 0.001
_MANY_REPLICATES = 14  # from here on, Student's interval is only a tenth or so wider than the normal one


@dataclass(frozen=True)
class _Mirrored:
    """The distribution of minus x, where x follows SciPy's distribution `law`."""

    law: Any

    def cdf(self, values: Array) -> Any:
        return self.law.sf(-values)

    def ppf(self, shares: Array) -> Any:
        return -self.law.isf(shares)


@dataclass(frozen=True)
class Uncertain:
    """A variable with a distribution in `unit`, cut off at the ends of the variable's allowed range."""

    variable: Variable
    distribution: Uncertainty
    unit: str | None
    stream: str  # what its random numbers are derived from, beside the seed

    def __str__(self) -> str:
        return with_unit(str(self.distribution), self.unit)

    @cached_property
    def _law(self) -> Any:
        from scipy import stats

        first, *middle, last = self.distribution.arguments
        match self.distribution.distribution:
            case "uniform":
                return stats.uniform(first, last - first)
            case "triangular":
                return stats.triang((middle[0] - first) / (last - first), first, last - first)
            case "normal":
                return stats.norm(first, last)
            case "lognormal":
                positive = stats.lognorm(math.log(last), scale=abs(first))
                return positive if first > 0 else _Mirrored(positive)

    def _below(self, *values: float) -> list[float]:
        """The share of the whole distribution below each value, which is in the variable's unit."""
        with about(self.variable), np.errstate(invalid="ignore"):
            return list(self._law.cdf(before(self.variable.conversion(self.unit), np.array(values))))

    @cached_property
    def _kept(self) -> tuple[float, float]:
        low, high = self._below(*allowed_range(self.variable))
        if not high - low >= LEAST_KEPT:
            raise DataError(
                f"{self.variable.name}: {self} lies almost wholly outside the allowed range "
                f"({self._range_text()}). Check its numbers and their unit."
            )
        return low, high

    def _range_text(self) -> str:
        ends = zip(("min", "max"), allowed_range(self.variable), strict=True)
        return ", ".join(f"{end} {self.variable.step.show(at)}" for end, at in ends if math.isfinite(at))

    def quantiles(self, shares: Array) -> Array:
        """The values, in the variable's unit, below which these shares of its draws lie."""
        low, high = self._kept
        inside = np.clip(low + shares * (high - low), 2.0**-53, 1 - 2.0**-53)
        with about(self.variable):
            values: Array = self.variable.conversion(self.unit)(self._law.ppf(inside))
        return np.clip(values, *allowed_range(self.variable))  # against rounding only

    def generator(self, seed: int) -> np.random.Generator:
        """Each variable has its own random numbers, so that no other can change its draws."""
        own = int.from_bytes(hashlib.sha256(f"{seed} {self.stream}".encode()).digest())
        return np.random.Generator(np.random.PCG64(own))

    def notices(self, value: float) -> list[Notice]:
        """What is odd about the distribution, for a variable that has `value` in the base run."""
        name, (low, high) = self.variable.name, self._kept
        doubts = []
        if not self._covers(value):
            doubts.append(
                f"{name}: its value, {self.variable.step.show(value)}, lies outside {self}, "
                "so the draws are not around the base run. Are they in the same unit?"
            )
        elif self.distribution.distribution != "uniform" and self._is_off_centre(value):
            doubts.append(
                f"{name}: its value, {self.variable.step.show(value)}, lies far from the centre of {self}, "
                "so the draws are not around the base run. Change one of them."
            )
        if (outside := 1 - (high - low)) >= _WORTH_A_NOTICE:
            doubts.append(
                f"{name}: {outside:.1%} of {self} lies outside the allowed range "
                f"({self._range_text()}). Only values inside it are drawn."
            )
        negative = (self._below(0.0)[0] - low) / (high - low)
        unbounded = self.distribution.distribution == "normal" and self.variable.step.min is None
        if unbounded and value > 0 and negative >= _WORTH_A_NOTICE:
            advice = "give it min: 0" if self.variable.is_parameter else "use a lognormal distribution"
            doubts.append(f"{name}: {negative:.1%} of the draws are negative. If that cannot be, {advice}.")
        is_share = is_percentage(self.variable) and value <= 100 and self.variable.step.max is None
        if is_share and (excess := (high - self._below(100.0)[0]) / (high - low)) >= _WORTH_A_NOTICE:
            doubts.append(
                f"{name}: {excess:.1%} of the draws exceed 100 %. If that cannot be, give it max: 100."
            )
        return [Notice(message, Weight.AMOUNT) for message in doubts]

    def _is_off_centre(self, value: float) -> bool:
        """Whether the value is in an outer tenth of the draws, without being their mode."""
        (share,), mode = self._below(value), self.distribution.mode
        return not (0.1 <= share <= 0.9 or (mode is not None and math.isclose(share, self._law.cdf(mode))))

    def _covers(self, value: float) -> bool:
        own = float(before(self.variable.conversion(self.unit), np.array(value)))
        return any(self.distribution.covers(own * rounding) for rounding in (1, 1 - 1e-12, 1 + 1e-12))

    def to_dict(self) -> dict[str, Any]:
        numbers = self.distribution.model_dump(exclude_none=True)
        return {"parameter": self.variable.name, **numbers, "unit": self.unit}


def read_distribution(name: str, text: object) -> tuple[Uncertainty, str | None]:
    """`normal(150, 12) bu/acre-yr` as a distribution and its unit. The numbers may be named."""
    match = _CALL.fullmatch(str(text))
    if match is None:
        raise UsageError(f"{name}: {quoted(text)} is not a distribution. Write {_FORMS}; a unit may follow.")
    kind = match[1].lower()
    if kind not in DISTRIBUTIONS:
        raise UsageError(f"{name}: there is no distribution {quoted(kind)}.{suggest(kind, DISTRIBUTIONS)}")
    keys, items = DISTRIBUTIONS[kind], [item.rpartition("=") for item in match[2].split(",")]
    given = {
        label.strip().lower() or key: number for key, (label, _, number) in zip(keys, items, strict=False)
    }
    if len(items) != len(keys) or set(given) != set(keys):
        raise UsageError(
            f"{name}: found {quoted(text)}. Write {kind}({', '.join(keys)}), with decimal points "
            "and no thousands separators."
        )
    try:
        quantities = {key: split_quantity(number) for key, number in given.items()}
        unit = _one_unit({key: own for key, (_, own) in quantities.items()}, match[3] or None)
        numbers = {key: number for key, (number, _) in quantities.items()}
        return Uncertainty.model_validate({"distribution": kind, **numbers}), unit
    except DataError as error:
        raise UsageError(f"{name}: {error}") from None
    except ValidationError as error:
        raise UsageError(f"{name}: {error.errors()[0]['ctx']['error']}") from None


def _one_unit(units: Mapping[str, str | None], after: str | None) -> str | None:
    """The unit that follows a distribution, or that each of its numbers has. A gsd is a pure number."""
    if units.get("gsd"):
        raise DataError("a gsd is a factor above 1, such as 1.2, and has no unit.")
    unit, *others = {own for key, own in units.items() if key != "gsd"}
    if others or (unit and after and unit != after):
        raise DataError(
            "the numbers are not all in one unit. Write each in the same unit, and that unit once after the "
            "bracket, as in normal(5.5, 0.4) mph. An sd is an amount, not a share of the mean."
        )
    return unit or after


def uncertain_inputs(
    ready: Calculator,
    overrides: Overrides | None,
    scenario: str | None,
    vary: Mapping[str, str] | None,
    *,
    packages: bool = True,
) -> tuple[dict[str, float], list[Uncertain], list[Notice]]:
    """The settings, the inputs to draw, and notices. `vary` adds distributions or replaces declared ones.

    Without `packages`, the distributions in a package library are passed over.
    """
    settings, own = ready.settings(overrides, scenario), ready.settings(overrides)
    given: dict[str, tuple[Uncertainty, str | None]] = {}
    for name, text in (vary or {}).items():
        variable = ready.variable(name)
        if variable.key in own or variable.key in given:
            raise UsageError(f"{variable.name} is given twice. Give it one value or one distribution.")
        if variable.step.choices:
            raise UsageError(f"{variable.name} is a switch, so it has no distribution. Sweep its choices.")
        given[variable.key] = read_distribution(variable.name, text)
    inputs, notices = [], ready.scenario_notices(scenario)
    seen: Counter[str] = Counter()  # the same flow can stand twice in a process
    for variable in ready.inputs(
        lambda member: member.is_uncertain and (packages or not member.package), given
    ):
        key = variable.key
        seen[variable.name] += 1
        stream = f"{variable.name.casefold()} {seen[variable.name]}"
        if key in given:
            distribution, unit = given[key]
            inputs.append(Uncertain(variable, distribution, unit or variable.unit, stream))
        elif variable.distribution and key in settings:
            message = f"{variable.name} is fixed at {variable.step.show(settings[key])}, and not drawn."
            notices.append(Notice(message, Weight.ADVICE, topic="inputs that are fixed, and not drawn"))
        elif variable.distribution:
            inputs.append(Uncertain(variable, variable.distribution, variable.unit, stream))
    for item in inputs:
        notices += item.notices(item.variable.value_in(settings))
        if item.variable.key not in given and 0 < (n := item.variable.replicates) < _MANY_REPLICATES:
            message = (
                f"{item.variable.name}: the mean of {n} replicates is drawn as a normal distribution. "
                f"Student's t would make its 95% interval {_widening(n):.2f} times as wide."
            )
            notices.append(Notice(message, Weight.ADVICE, topic="means of few replicates"))
        if not ready.reaches_flows(item.variable.key):
            message = f"{item.variable.name} has a distribution, but no flow depends on it."
            notices.append(Notice(message, Weight.ADVICE, topic="distributions that no flow depends on"))
    return settings, inputs, notices


def _widening(n: int) -> float:
    from scipy import stats

    return float(stats.t.ppf(0.975, n - 1) / stats.norm.ppf(0.975))


def whole_number(name: str, given: object, least: int) -> int:
    if isinstance(given, bool) or not isinstance(given, int | np.integer) or given < least:
        raise UsageError(f"{name} is {quoted(given)}. Give a whole number from {least} up.")
    return int(given)


def refuse_too_many(n: int, width: int, *, powers_of_two: bool = False) -> None:
    """Refuse `n` draws of `width` numbers each, if they would not fit in memory."""
    most = limits.DRAWN_VALUES // width
    if powers_of_two:
        most = 1 << most.bit_length() - 1
    if n > most:
        raise UsageError(
            f"{n:,} draws are past the limit of {limits.DRAWN_VALUES:,} numbers in memory. "
            f"Take at most {most} for this process."
        )
