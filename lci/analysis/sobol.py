"""Sobol indices: the share of each flow's variance that each uncertain input causes."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from lci.analysis.distributions import Uncertain, refuse_too_many
from lci.analysis.reruns import Reruns
from lci.analysis.sweep_result import varies
from lci.engine import Calculator
from lci.errors import UsageError
from lci.formula import Array

Sample = Mapping[str, Array]  # by variable key


def sobol_samples(ready: Calculator, inputs: Sequence[Uncertain], n: int, seed: int) -> tuple[Sample, Sample]:
    """Two independent samples, A and B, of `n` evenly spread draws."""
    from scipy import stats

    if 2 * len(inputs) > stats.qmc.Sobol.MAXDIM:
        raise UsageError(f"Sobol indices take at most {stats.qmc.Sobol.MAXDIM // 2:,} uncertain inputs.")
    refuse_too_many(n, 4 * len(inputs) + 8 * len(ready.flows), powers_of_two=True)
    shares = stats.qmc.Sobol(2 * len(inputs), bits=64, rng=seed).random(n).T
    a, b = (
        {item.variable.key: item.quantiles(own) for item, own in zip(inputs, half, strict=True)}
        for half in np.split(shares, 2)
    )
    return a, b


def sobol_indices(
    ready: Calculator, settings: Mapping[str, float], a: Sample, b: Sample
) -> Iterator[tuple[str, tuple[Array, Array]]]:
    """Each input's key, with its first-order and total index for every flow; NaN where a flow does not vary.

    SciPy estimates them from the samples A and B, and from A with one input taken from B. It is given
    one input at a time, and only the flows which that changes: the indices of the others are zero.
    """
    from scipy import stats

    def describe(_: int) -> str:
        return "a draw for the Sobol indices"

    n = len(next(iter(a.values())))
    reruns = Reruns(ready, {**settings, **a}, describe)
    from_a, from_b = reruns.amounts, ready.run({**settings, **b}, describe)
    moving = np.array([varies(amount) for amount in from_a])
    for key in a:
        first, total = np.where([moving, moving], 0.0, np.nan)
        mixed = reruns.changed(key, b[key])
        if rows := [row for row in mixed if moving[row]]:
            f_a, f_b, f_ab = (
                np.array([np.broadcast_to(amounts[row], n) for row in rows])
                for amounts in (from_a, from_b, mixed)
            )
            scale = np.abs(f_a).max(axis=1, keepdims=True)
            # SciPy cannot take a single input together with a single flow, so the input is given twice.
            f_a, f_b, f_ab = f_a / scale, f_b / scale, np.array([f_ab / scale] * 2)
            indices = stats.sobol_indices(func={"f_A": f_a, "f_B": f_b, "f_AB": f_ab}, n=n)
            first[rows], total[rows] = indices.first_order[..., 0], indices.total_order[..., 0]
        yield key, (first + 0.0, total + 0.0)
