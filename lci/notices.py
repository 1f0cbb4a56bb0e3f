"""Notices: what a user should know about a run that still gives its result."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import Enum
from functools import partial
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any, Protocol, Self

from lci.errors import Problem
from lci.phrases import listing

_SHOWN_OF_A_TOPIC, _SHOWN_OF_A_LIBRARY = 5, 2
# Up to so many cases of a kind are all named. Of more, a quarter of this number is.
_NAMED = 12
_NAMED_AMOUNTS = 24


class Weight(Enum):
    """How much a notice matters, the weightiest first."""

    AMOUNT = "amount"  # a number may be wrong. This shows wherever the number does.
    LOSS = "loss"  # something other than an amount was left out or changed
    ADVICE = "advice"


class Notice(str):
    """A message with its place and its weight. As a string it is both: `kiln.yaml:12: message`.

    Notices that say the same of different things share a `topic`, a phrase such as "flows without a unit".
    """

    problem: Problem
    weight: Weight
    topic: str

    def __new__(
        cls,
        message: str,
        weight: Weight,
        *,
        file: object = None,
        line: int | None = None,
        cell: str | None = None,
        topic: str | None = None,
    ) -> Self:
        return cls.of(Problem(message).at(file, line, cell), weight, topic)

    @classmethod
    def of(cls, problem: Problem, weight: Weight, topic: str | None = None) -> Self:
        notice = str.__new__(cls, str(problem))
        notice.problem = problem
        notice.weight = weight
        notice.topic = topic or problem.message
        return notice

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self).of, self.problem, self.weight, self.topic), ()

    def to_dict(self) -> dict[str, Any]:
        return {"weight": self.weight.value, **self.problem.to_dict()}


Notify = Callable[[Notice], None]


def weightiest_first(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """Each notice once, by weight and otherwise in the order given."""
    order = list(Weight)
    return tuple(sorted(dict.fromkeys(notices), key=lambda notice: order.index(notice.weight)))


def about_amounts(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """The notices that documents and packages must repeat, as their readers never see the terminal."""
    return tuple(notice for notice in dict.fromkeys(notices) if notice.weight is Weight.AMOUNT)


def summed_up(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """The notices to print: the weightiest first, and of many on one topic the first few and a count."""
    ordered = weightiest_first(notices)
    totals = Counter(notice.topic for notice in ordered)
    seen: Counter[str] = Counter()
    shown, closed = [], set()
    for notice in ordered:
        seen[notice.topic] += 1
        most = _SHOWN_OF_A_LIBRARY if notice.problem.facts.get("in_background") else _SHOWN_OF_A_TOPIC
        rest = totals[notice.topic] - seen[notice.topic] + 1
        if notice.topic in closed:
            continue
        if seen[notice.topic] <= most or rest == 1:
            shown.append(notice)
        else:
            closed.add(notice.topic)
            shown.append(Notice(f"and {rest:,} more like this: {notice.topic.rstrip('.')}.", notice.weight))
    return tuple(shown)


def as_open_point(problem: Problem) -> str:
    return f"{problem.cell}: {problem.message}" if problem.cell else problem.message


class Located(Protocol):
    @property
    def where(self) -> str: ...


@dataclass
class Notes:
    """Collects the cases of a run, or of one process in it, and gives one notice for each kind of case.

    A kind is its `sentence`, which says what happened and what to do. It has `{}` where its subjects go:
    the flows, parameters or values that it concerns. It must read well with one of them and with many.
    """

    handle: str = ""
    file: Path | str | None = None
    cases: dict[tuple[Weight, str], list[str]] = field(default_factory=dict)
    open_points: list[str] = field(default_factory=list)
    told: list[Notice] = field(default_factory=list)  # those that stand for themselves
    _processes: list[Notes] = field(default_factory=list)

    def about(self, handle: str = "", file: Path | None = None) -> Notes:
        """New notes on one process, which count toward these."""
        self._processes.append(notes := Notes(handle, file))
        return notes

    def amount(self, sentence: str, subject: str = "") -> None:
        """A number may be wrong, here or in the other tool."""
        self.cases.setdefault((Weight.AMOUNT, sentence), []).append(subject)

    def loss(self, sentence: str, subject: str = "") -> None:
        """Something other than an amount is left out or changed."""
        self.cases.setdefault((Weight.LOSS, sentence), []).append(subject)

    def advice(self, sentence: str, subject: str = "") -> None:
        """Nothing is lost, but the user has something to do or to decide."""
        self.cases.setdefault((Weight.ADVICE, sentence), []).append(subject)

    def open_point(self, sentence: str, cell: str = "") -> None:
        """An import could not carry something that bears on an amount. The process file will say so."""
        self.open_points.append(as_open_point(Problem(sentence, cell=cell)))

    def tell(
        self, spot: Located, message: str, weight: Weight = Weight.LOSS, topic: str | None = None
    ) -> None:
        """A notice about one cell of the file, or about the whole file if the spot is nowhere."""
        self.told.append(Notice(message, weight, file=self.file, cell=spot.where or None, topic=topic))

    def add(self, notices: Iterable[Notice]) -> None:
        """Notices to pass on as they are."""
        self.told += notices

    def include(self, other: Notes) -> None:
        """Takes over the cases and open points of other notes on the same process."""
        self.open_points += other.open_points
        self.told += other.told
        for kind, subjects in other.cases.items():
            self.cases.setdefault(kind, []).extend(subjects)

    def notices(self) -> tuple[Notice, ...]:
        """One notice for each kind, however many processes have it, and those passed on."""
        everything = (self, *self._processes)
        concerned: dict[tuple[Weight, str], list[Notes]] = {}
        for notes in everything:
            for kind in notes.cases:
                concerned.setdefault(kind, []).append(notes)
        summed = [_notice_of(*kind, processes) for kind, processes in concerned.items()]
        return weightiest_first([*(notice for notes in everything for notice in notes.told), *summed])


def _notice_of(weight: Weight, sentence: str, processes: list[Notes]) -> Notice:
    """A notice about one process stands at its file. Otherwise subjects are followed by their process."""
    file = processes[0].file if len(processes) == 1 else None
    cases = [
        ("" if file else notes.handle, subject)
        for notes in processes
        for subject in dict.fromkeys(notes.cases[weight, sentence])
    ]
    most = _NAMED_AMOUNTS if weight is Weight.AMOUNT else _NAMED
    shown = cases if len(cases) <= most else cases[: most // 4]
    names = [
        " in ".join(filter(None, [listing((subject for _, subject in own), most=most), handle]))
        for handle, own in groupby(shown, key=itemgetter(0))
    ]
    if rest := len(cases) - len(shown):
        names.append(f"{rest:,} more")
    named = ", and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
    if "{}" in sentence:
        return Notice(sentence.replace("{}", named), weight, file=file)
    return Notice(f"{sentence} This concerns {named}." if named else sentence, weight, file=file)
