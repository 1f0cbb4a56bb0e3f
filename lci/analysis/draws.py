"""The draws of a simulation, and new ones in place of those that break a constraint."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

import numpy as np
from numpy.typing import NDArray

from lci.analysis.distributions import LEAST_KEPT, Uncertain
from lci.engine import Calculator
from lci.errors import DataError, Problem, UsageError
from lci.notices import Notice, Weight
from lci.phrases import listing

_FAIR_TRIAL = 1000  # draws, before too few of them are said to be allowed


@contextmanager
def within_memory() -> Iterator[None]:
    """Around all work on draws, as a computer may have less memory than lci's limit allows for."""
    try:
        yield
    except MemoryError:
        raise UsageError("the draws do not fit in memory. Take fewer, with -n (in Python, n=).") from None


class Draws:
    """`n` draws of each input. `values` holds them by variable key."""

    def __init__(self, inputs: Sequence[Uncertain], n: int, seed: int) -> None:
        self._n = n
        self._sources = [(item, item.generator(seed)) for item in inputs]
        self._broken: Counter[str] = Counter()  # how often each constraint or range was, by its label
        self.values = {item.variable.key: item.quantiles(source.random(n)) for item, source in self._sources}
        self.redrawn = 0

    def replace_broken(self, ready: Calculator, fixed: Mapping[str, float]) -> None:
        """Draws every input anew where a constraint or range is broken, until none is.

        The draws then follow the distributions, given that the constraints hold.
        """
        rows = self._breaking(ready, fixed, np.arange(self._n))
        while rows.size:
            self.redrawn += rows.size
            kept = self._n - rows.size
            if self.redrawn >= _FAIR_TRIAL and kept < LEAST_KEPT * (kept + self.redrawn):
                raise DataError(
                    f"over {1 - LEAST_KEPT:.0%} of the draws break {self._causes()}. "
                    "Check the distributions' numbers and their units."
                )
            for item, source in self._sources:
                self.values[item.variable.key][rows] = item.quantiles(source.random(rows.size))
            rows = self._breaking(ready, fixed, rows)

    def _breaking(
        self, ready: Calculator, fixed: Mapping[str, float], rows: NDArray[np.intp]
    ) -> NDArray[np.intp]:
        """Those of the rows that break a constraint or a range."""
        is_broken = np.zeros(self._n, dtype=bool)
        step = ready.rows_at_once(self.values)
        for start in range(0, len(rows), step):
            block = rows[start : start + step]
            for broken, places in ready.breaks(
                {**fixed, **{key: own[block] for key, own in self.values.items()}}
            ):
                is_broken[block[places]] = True
                self._broken[broken.label if broken.rule else f"the range of {broken.label}"] += len(places)
        return np.flatnonzero(is_broken)

    def _causes(self) -> str:
        return listing((label for label, _ in self._broken.most_common()), "or", most=3)

    def advice(self, ready: Calculator, fixed: Mapping[str, float]) -> list[Problem]:
        """After an error: how to draw again, if that would help."""
        with suppress(DataError):
            if broken := self._breaking(ready, fixed, np.arange(self._n)).size:
                message = (
                    f"{broken / self._n:.1%} of the draws break {self._causes()}. "
                    "To draw those again, add --redraw (in Python, redraw=True)."
                )
                return [Problem(message)]
        return []

    def notices(self) -> list[Notice]:
        tried = self._n + self.redrawn
        message = (
            f"{self.redrawn:,} of {tried:,} draws ({self.redrawn / tried:.1%}) broke {self._causes()}, and "
            "were drawn again. That narrows the distributions, and may move their means."
        )
        return [Notice(message, Weight.AMOUNT)] if self.redrawn else []
