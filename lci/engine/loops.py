"""Solving `x = A x + demand`, where A may have loops: for one large matrix, or for arrays of scenarios."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from graphlib import TopologicalSorter
from typing import Any

import numpy as np
from scipy import sparse

from lci.errors import DataError
from lci.formula import Array, Value

Uses = Mapping[tuple[int, int], Value]  # one unit of process `j` takes `uses[i, j]` units of process `i`

_SAFE_PIVOT = 1e-6
_SINGULAR = 1e-10
_SMALL_LOOP = 24  # up to this size, elimination on arrays is quick however the loop is linked
_DENSE = 400  # the largest loop whose eigenvalues are all worked out
_FILLS_IN = 2000  # beyond this size a factorisation can take minutes, so iteration gets more steps
_STEPS, _MORE_STEPS = 120, 10_000
_IS_SINGULAR = "is singular: it uses up exactly what it makes"
_USES_MORE = "uses more than it makes, so only negative amounts would solve it"


class LoopError(DataError):
    """The loop that holds `nodes` has no solution. `reason` says why, after the loop's name."""

    def __init__(self, reason: str, nodes: Sequence[int]) -> None:
        super().__init__(f"a loop {reason}.")
        self.reason, self.nodes = reason, list(nodes)


def loop_labels(uses: Any) -> Any:
    """For each process, a number that it shares with the others of its loop."""
    from scipy.sparse.csgraph import connected_components

    return connected_components(uses, connection="strong")[1]


def solve_sparse(uses: Any, demand: Array) -> Array:
    """The solution for a sparse matrix, and a demand or a column for each of several.

    Following the chain tier by tier is quickest, and stops when a tier changes no digit. Long chains, and
    loops that keep much of what they make, are factorised instead.
    """
    size = uses.shape[0]
    if (solution := _iterated(uses.dot, demand, _STEPS if size < _FILLS_IN else _MORE_STEPS)) is not None:
        return solution
    labels = loop_labels(uses)
    for label in np.union1d(np.flatnonzero(np.bincount(labels) > 1), labels[uses.diagonal() != 0]):
        nodes = np.flatnonzero(labels == label)
        if reason := _fault(uses[nodes][:, nodes]):
            raise LoopError(reason, nodes.tolist())
    from scipy.sparse.linalg import splu

    factors = _on_the_diagonal(uses) or splu(sparse.csc_array(sparse.eye_array(size) - uses))
    return np.asarray(factors.solve(demand))


@np.errstate(all="ignore")
def _iterated(next_tier: Callable[[Array], Array], demand: Array, steps: int) -> Array | None:
    """The sum of all tiers, if every one of its numbers settles within so many steps."""
    tier, total, size = demand, demand.copy(), np.abs(demand)
    for _ in range(steps):
        tier = next_tier(tier)
        total += tier
        size += (part := np.abs(tier))
        if not np.isfinite(size.max(initial=0)):
            return None
        if np.all(part <= size * 2.0**-56):
            return total
    return None


def _on_the_diagonal(uses: Any) -> Any:
    """The factors without pivoting, which keeps small amounts exact; None unless all pivots are safe.

    They are while each loop makes more than it uses.
    """
    from scipy.sparse.linalg import splu

    whole = sparse.csc_array(sparse.eye_array(uses.shape[0]) - uses)
    with suppress(RuntimeError):  # exactly singular
        factors = splu(whole, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        if factors.U.diagonal().min() >= _SAFE_PIVOT and np.array_equal(factors.perm_r, factors.perm_c):
            return factors
    return None


def _fault(loop: Any) -> str | None:
    """Why a loop cannot be solved, if it cannot.

    Its gains, unlike a condition number, do not depend on units.
    """
    from scipy.sparse.linalg import ArpackError, eigs

    size = loop.shape[0]
    if size <= _FILLS_IN and _on_the_diagonal(loop):
        return None
    if size <= _DENSE:
        return _fault_of_gains(np.linalg.eigvals(loop.toarray()))
    with suppress(ArpackError):  # as for a plain ring, all of whose gains have one size
        gains = eigs(loop, k=1, which="LR", v0=np.ones(size), maxiter=200, return_eigenvectors=False)
        return _fault_of_gains(gains)
    return None if _on_the_diagonal(loop) else "uses all that it makes, or more"


def _fault_of_gains(gains: Any) -> str | None:
    """Credits can give a loop large negative or complex gains.

    Only a real one above 1 turns its signs over.
    """
    if np.min(np.abs(gains - 1)) < _SINGULAR:
        return _IS_SINGULAR
    return _USES_MORE if np.any((gains.real > 1) & (np.abs(gains.imag) <= _SINGULAR * gains.real)) else None


def solve_network(uses: Uses, demand: Sequence[Value]) -> list[Value]:
    """The solution where entries may be arrays of scenarios.

    Consumers go before their providers, by loops.
    """
    solution = list(demand)
    if not uses:
        return solution
    ends = np.array(list(uses)).T
    labels = loop_labels(sparse.csr_array((np.ones(len(uses)), tuple(ends)), (len(demand),) * 2)).tolist()
    blocks: dict[int, list[int]] = {}
    for node, label in enumerate(labels):
        blocks.setdefault(label, []).append(node)
    sorter = TopologicalSorter[int](dict.fromkeys(blocks, ()))
    taken: dict[int, list[tuple[int, int]]] = {label: [] for label in blocks}
    for provider, consumer in uses:
        taken[labels[consumer]].append((provider, consumer))
        if labels[provider] != labels[consumer]:
            sorter.add(labels[provider], labels[consumer])
    for label in sorter.static_order():
        block = {node: place for place, node in enumerate(blocks[label])}
        if within := {(block[i], block[j]): uses[i, j] for i, j in taken[label] if i in block}:
            try:
                solved = _solve_loop(within, [solution[node] for node in block])
            except LoopError as error:
                raise LoopError(error.reason, list(block)) from None
            for node, amount in zip(block, solved, strict=True):
                solution[node] = amount
        for i, j in taken[label]:
            if i not in block:
                solution[i] = solution[i] + uses[i, j] * solution[j]
    return solution


def _solve_loop(uses: Uses, demand: Sequence[Value]) -> list[Value]:
    """A small loop or a ring is eliminated, and any other iterated.

    Doubtful scenarios are solved one by one.
    """
    size = len(demand)
    shape = np.broadcast_shapes(*map(np.shape, (*uses.values(), *demand)))

    def table(values: Sequence[Value]) -> Array:
        return np.array([np.broadcast_to(value, shape or (1,)) for value in values], dtype=float)

    providers, consumers = np.array(list(uses)).T
    if size <= _SMALL_LOOP or len(uses) <= size + _SMALL_LOOP:
        runs, doubtful = _eliminated(uses, demand)
        if not np.any(doubtful):
            return runs
        solution, amounts, wanted = table(runs), table(list(uses.values())), table(demand)
    else:
        amounts, wanted = table(list(uses.values())), table(demand)
        summed: Any = sparse.csr_array(
            (np.ones(len(uses)), (providers, np.arange(len(uses)))), (size, len(uses))
        )
        iterated = _iterated(lambda tier: summed @ (amounts * tier[consumers]), wanted, 4 * _STEPS)
        solution, doubtful = (wanted.copy(), True) if iterated is None else (iterated, False)
    for scenario in np.flatnonzero(np.broadcast_to(doubtful, shape or (1,))):
        loop = sparse.csr_array((amounts[:, scenario], (providers, consumers)), (size, size))
        solution[:, scenario] = solve_sparse(loop, wanted[:, scenario].copy())
    return list(solution) if shape else solution[:, 0].tolist()


def _eliminated(uses: Uses, demand: Sequence[Value]) -> tuple[list[Value], Any]:
    """Sparse Gaussian elimination whose entries are arrays, so that a ring of n processes costs n steps.

    It pivots on the diagonal, which is stable while a loop makes more than it uses. The scenarios in which
    that is in doubt are returned too.
    """
    size = len(demand)
    rows: list[dict[int, Any]] = [{index: 1.0} for index in range(size)]
    columns: list[set[int]] = [set() for _ in range(size)]
    for (i, j), amount in uses.items():
        rows[i][j] = rows[i].get(j, 0.0) - amount
        columns[j].add(i)
    runs: list[Any] = list(demand)
    doubtful: Any = False
    order = sorted(range(size), key=lambda index: len(rows[index]) * len(columns[index]))
    done = set()
    for k in order:
        done.add(k)
        pivot = rows[k].pop(k)
        if np.min(pivot) < _SAFE_PIVOT:
            doubtful = doubtful | np.less(pivot, _SAFE_PIVOT)
            pivot = np.where(np.less(pivot, _SAFE_PIVOT), 1.0, pivot)[()]
        rows[k] = {j: entry / pivot for j, entry in rows[k].items()}
        runs[k] = runs[k] / pivot
        for i in sorted(columns[k] - done):
            factor = rows[i].pop(k)
            runs[i] = runs[i] - factor * runs[k]
            for j, entry in rows[k].items():
                rows[i][j] = rows[i].get(j, 0.0) - factor * entry
                columns[j].add(i)
    for k in reversed(order):
        for j, entry in rows[k].items():
            runs[k] = runs[k] - entry * runs[j]
    return runs, doubtful
