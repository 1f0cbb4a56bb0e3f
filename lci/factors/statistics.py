"""Statistics of replicates. Intervals and tests are two-sided, at 95%."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from itertools import combinations
from statistics import fmean, mean, stdev
from typing import Literal, NamedTuple

from lci.errors import DataError, UsageError
from lci.numerals import parse_number
from lci.phrases import count, quoted

Interval = Literal["t", "normal"]

_UPPER = 0.975
_LARGEST = 1e100  # so that squares stay finite


class Summary(NamedTuple):
    """`half_width` is that of the mean's 95% confidence interval."""

    n: int
    mean: float
    sd: float
    half_width: float


class Estimate(NamedTuple):
    mean: float
    half_width: float


class Difference(NamedTuple):
    """The first group's mean less the second's, and the least difference that would be significant."""

    first: str
    second: str
    difference: float
    lsd: float
    p: float


class Anova(NamedTuple):
    f: float
    p: float
    df_between: int
    df_within: int
    pairs: tuple[Difference, ...]


class Correlation(NamedTuple):
    n: int
    r: float
    p: float


def summarize(values: Iterable[float], *, interval: Interval = "t") -> Summary:
    """Mean, sample SD and half-width k SD / sqrt(n), where k is Student's t or, for `normal`, 1.96."""
    from scipy.stats import norm, t

    if interval not in ("t", "normal"):
        raise UsageError(f"the interval {quoted(interval)} is not known. Write t or normal.")
    numbers = _numbers(values)
    if (n := len(numbers)) < 2:
        what = "a single replicate gives" if n else "no replicates give"
        raise DataError(f"{what} no SD or interval. At least two are needed.")
    k = t.ppf(_UPPER, n - 1) if interval == "t" else norm.ppf(_UPPER)
    sd = stdev(numbers)
    return Summary(n, mean(numbers), sd, float(k) * sd / math.sqrt(n))


def compare_groups(groups: Mapping[str, Iterable[float]]) -> Anova:
    """One-way analysis of variance, and Fisher's LSD for each pair: t sqrt(MSE (1/n1 + 1/n2))."""
    from scipy.stats import f, t

    samples = {name: numbers for name, values in groups.items() if (numbers := _numbers(values))}
    if len(samples) < 2:
        raise DataError(
            f"a comparison needs two groups with values, but there is {count(len(samples), 'group')}."
        )
    means = {name: mean(sample) for name, sample in samples.items()}
    everything = [(name, value) for name, sample in samples.items() for value in sample]
    between, within = len(samples) - 1, len(everything) - len(samples)
    overall = fmean(value for _, value in everything)
    explained = math.fsum((means[name] - overall) ** 2 for name, _ in everything)
    residual = math.fsum((value - means[name]) ** 2 for name, value in everything)
    if residual <= explained * 1e-30:
        raise DataError("the groups cannot be compared, as none has replicates that differ.")
    variance = residual / within
    critical = float(t.ppf(_UPPER, within))
    pairs = []
    for first, second in combinations(samples, 2):
        error = math.sqrt(variance * (1 / len(samples[first]) + 1 / len(samples[second])))
        difference = means[first] - means[second]
        p = 2 * float(t.sf(abs(difference) / error, within))
        pairs.append(Difference(first, second, difference, critical * error, p))
    ratio = explained / between / variance
    return Anova(ratio, float(f.sf(ratio, between, within)), between, within, tuple(pairs))


def correlate(first: Iterable[float], second: Iterable[float]) -> Correlation:
    """Pearson's r, and the p-value of the t test that it is zero."""
    from scipy.stats import pearsonr

    x, y = _numbers(first), _numbers(second)
    if len(x) != len(y):
        raise DataError(f"a correlation needs pairs, but there are {len(x)} and {len(y)} values.")
    if len(x) < 3 or min(x) == max(x) or min(y) == max(y):
        raise DataError("a correlation needs three or more pairs, and values that vary on both sides.")
    result = pearsonr([value - x[0] for value in x], [value - y[0] for value in y])
    return Correlation(len(x), float(result.statistic), float(result.pvalue))


def add_factors(
    factors: Iterable[Summary | tuple[float, float]],
    *,
    combine: Literal["quadrature", "linear"] = "quadrature",
) -> Estimate:
    """The sum of factors in one unit, each a `Summary` or (mean, half-width).

    Independent errors add in quadrature, sqrt(Σ h²). The cotton study adds them linearly, Σ h.
    """
    if combine not in ("quadrature", "linear"):
        raise UsageError(f"intervals cannot be combined by {quoted(combine)}. Write quadrature or linear.")
    parts = [(part.mean, part.half_width) if isinstance(part, Summary) else part for part in factors]
    widths = _numbers(width for _, width in parts)
    if any(width < 0 for width in widths):
        raise DataError(f"a half-width is {min(widths):g}, but must be zero or more.")
    total = math.fsum(_numbers(value for value, _ in parts))
    return Estimate(total, math.hypot(*widths) if combine == "quadrature" else math.fsum(widths))


def _numbers(values: Iterable[float]) -> list[float]:
    numbers = [parse_number(value) for value in values]
    for number in numbers:
        if not abs(number) < _LARGEST:
            raise DataError(f"{number:g} is too large, or not a number.")
    return numbers
