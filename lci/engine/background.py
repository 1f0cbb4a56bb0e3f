"""The part of a system that a run does not change, as a sparse matrix that is solved once.

`needs[i, j]` is the amount of product i that one unit of product j takes. Only the entries that a run changes
are left to the array solver of `loops`, however large the rest is.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from lci.engine.loops import LoopError, solve_network, solve_sparse
from lci.formula import Array, Value

Numbers = NDArray[np.intp]


def matrix(values: Array, rows: Numbers, columns: Numbers, shape: tuple[int, int]) -> Any:
    return sparse.csr_array((values, (rows, columns)), shape=shape)


class Background:
    """A system without its changing links. Each link leads from a node in `consumers` to one in `targets`.

    `supplies` has a column for the demand and one for a unit of each distinct target: what every node
    supplies for it, up to the next changing link. `columns` holds each link's column. A link that leads to
    none of the `changing` nodes is a dead end, and needs no solving.
    """

    def __init__(
        self, needs: Any, demand: Array, consumers: Numbers, targets: Numbers, changing: Numbers
    ) -> None:
        distinct, columns = np.unique(targets, return_inverse=True)
        self.columns = columns + 1
        wanted = np.zeros((len(demand), 1 + len(distinct)))
        wanted[:, 0], wanted[distinct, 1 + np.arange(len(distinct))] = demand, 1.0
        self.supplies = solve_sparse(needs, wanted)
        reached = np.count_nonzero(self.supplies[np.union1d(consumers, changing)], axis=0)
        self.leads_on = np.asarray(reached)[self.columns] > 0
        self._nodes, self._consumers = np.unique(consumers[self.leads_on], return_inverse=True)
        self._columns = self.columns[self.leads_on].tolist()
        reach = self.supplies[self._nodes]
        self._direct = reach[:, 0].tolist()
        self._reach = [
            list(zip(np.flatnonzero(c).tolist(), c[c != 0].tolist(), strict=True)) for c in reach.T
        ]

    def demands(self, reference: Value, links: Sequence[Value]) -> list[Value]:
        """How much the links that lead on want of each column. They are per unit of their consumers."""
        consumers = self._consumers.tolist()
        uses: dict[tuple[int, int], Value] = {}
        for consumer, column, amount in zip(consumers, self._columns, links, strict=True):
            for node, share in self._reach[column]:
                used = amount if share == 1 else amount * share
                uses[node, consumer] = uses[node, consumer] + used if (node, consumer) in uses else used
        try:
            supplied = solve_network(uses, [reference * share if share else 0.0 for share in self._direct])
        except LoopError as error:
            raise LoopError(error.reason, self._nodes[error.nodes].tolist()) from None
        demands: list[Value] = [reference, *[0.0] * (len(self._reach) - 1)]
        for consumer, column, amount in zip(consumers, self._columns, links, strict=True):
            demands[column] = demands[column] + amount * supplied[consumer]
        return demands


class Sums:
    """A sparse matrix times values that are numbers or equally long arrays.

    A row of numbers stays a number.
    """

    def __init__(self, weights: Any) -> None:
        self._weights = sparse.csr_array(weights)
        self._varying: dict[bytes, tuple[Numbers, Any]] = {}

    def __call__(self, values: Sequence[Value]) -> list[Value]:
        is_array = np.array([isinstance(value, np.ndarray) for value in values])
        fixed = self._weights @ np.array([0.0 if isinstance(v, np.ndarray) else v for v in values])
        sums: list[Value] = fixed.tolist()
        if not np.isfinite(fixed).all():
            raise FloatingPointError
        if is_array.any():
            if (pattern := is_array.tobytes()) not in self._varying:
                part = self._weights[:, np.flatnonzero(is_array)]
                rows = np.flatnonzero(np.diff(part.indptr))
                self._varying[pattern] = rows, part[rows]
            rows, part = self._varying[pattern]
            table = part @ np.array([value for value in values if isinstance(value, np.ndarray)])
            table += fixed[rows, None]
            if not np.isfinite(table).all():
                raise FloatingPointError
            for row, line in zip(rows.tolist(), table, strict=True):
                sums[row] = line
        return sums
