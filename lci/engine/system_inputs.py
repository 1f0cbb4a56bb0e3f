"""The inputs of a linked system: each process's own, and those that they share."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from lci.engine.compiled import CompiledProcess
from lci.engine.members import Member
from lci.engine.steps import IS_SET, Variable
from lci.errors import DataError, UsageError
from lci.formula import LCI, plain_name, to_text
from lci.phrases import fold, listing, quoted, suggest

_Value = TypeVar("_Value")
_AGAINST = "against."


class SystemInputs(Mapping[str, Variable]):
    """The top process's inputs and the shared ones go by their bare names, and others by `handle.name`.

    `sides` holds the processes of the system, the top first, and then those of any alternative. A process is
    loaded when one of its inputs is first asked for.
    """

    def __init__(self, sides: Sequence[Sequence[Member]]) -> None:
        self._top = sides[0][0]
        self._twins: dict[str, list[Member]] = {}  # by folded prefix: one process, as each side has it
        self._prefixes: dict[Member, str] = {}
        self._keys: dict[Member, dict[str, str]] = {}  # for each one that is loaded, by its own keys
        self._owners: dict[str, list[tuple[Member, str]]] = {}
        self._variables: dict[str, Variable] = {}
        self._shared: dict[str, list[tuple[dict[str, object], str]]] = {}  # by name: each definition's key
        by_source: dict[Hashable, str] = {}
        for side in sides:
            by_source |= {member.source: self._add(member, side, by_source) for member in side}
        self._of_both = set.intersection(*({self._prefixes[member] for member in side} for side in sides))
        self.live = [member for member in self._prefixes if member.is_live or member is self._top]
        for side in sides:
            _check_copies([member.compiled for member in side if member.is_live])
        for member in self.live:
            self._load(member)

    def _add(self, member: Member, side: Sequence[Member], earlier: Mapping[Hashable, str]) -> str:
        """Gives a process the prefix of its inputs, which it shares with its twin on the other side."""
        prefix = earlier.get(member.source, "")
        twin = self._twins[fold(prefix)][0] if prefix else None
        if twin and (twin is self._top or member is side[0]) and dict(twin.load()) != dict(member.load()):
            prefix = ""  # a copy that a program has changed
        if not prefix and (others := self._twins.get(fold(prefix := member.handle))):
            if others[0] not in side:
                prefix = _AGAINST + prefix
            elif member.package or others[0].package:
                prefix = f"{prefix}-{member.uuid[:8]}"
            else:
                raise DataError(f"two different processes in the system are called {prefix}. Rename one.")
        self._prefixes[member] = prefix
        if member not in (twins := self._twins.setdefault(fold(prefix), [])):
            twins.append(member)
        return prefix

    def _load(self, member: Member) -> dict[str, str]:
        if member not in self._keys:
            for twin in self._twins[fold(self._prefixes[member])]:
                keys = self._keys[twin] = {
                    key: self._key(twin, own) for key, own in twin.compiled.variables.items()
                }
                for own, key in keys.items():
                    self._owners.setdefault(key, []).append((twin, own))
        return self._keys[member]

    def _key(self, member: Member, own: Variable) -> str:
        prefix = self._prefixes[member]
        is_top = prefix == self._prefixes[self._top]
        key = own.key if is_top else f"{prefix}.{own.key}"
        if not own.shared:
            return key
        definition, known = _definition(member.compiled, own.key), self._shared.setdefault(fold(own.key), [])
        if same := [key for other, key in known if other == definition]:
            return same[0]
        is_hidden = known or self._top.compiled.parameter_name(own.key) is not None
        known.append((definition, key if is_hidden else own.key))
        return known[-1][1]

    def _split(self, name: str) -> tuple[Member, str] | None:
        """The process that a name starts with, and the rest. Handles and names may hold points too."""
        for place in reversed([place for place, sign in enumerate(name) if sign == "."]):
            prefix = fold(name[:place])
            if twins := self._twins.get(prefix) or self._twins.get(prefix.removeprefix(_AGAINST)):
                return twins[0], name[place + 1 :]
        return None

    def owners(self, key: str) -> list[tuple[Member, str]]:
        """The processes that have an input, each with its own key for it."""
        if key not in self._owners and (parts := self._split(key)):
            self._load(parts[0])
        return self._owners[key]

    def __getitem__(self, key: str) -> Variable:
        if key not in self._variables:
            owners = self.owners(key)
            (member, name), variables = owners[0], [m.compiled.variables[its] for m, its in owners]
            self._variables[key] = replace(
                own := variables[0],
                key=key,
                name=key[: len(key) - len(name)] + own.name,
                switch=own.switch and self._keys[member][own.switch],
                is_totalled=any(variable.is_totalled for variable in variables),
                owners=tuple((owner.handle, its) for owner, its in owners),
            )
        return self._variables[key]

    def __iter__(self) -> Iterator[str]:
        return (variable.key for variable in self.of_members(lambda _: True))

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def of_members(self, wanted: Callable[[Member], bool], keys: Collection[str] = ()) -> list[Variable]:
        """The inputs of the processes that are `wanted`, and these too, in the order of the processes."""
        owners = {member for key in keys for member, _ in self.owners(key)}
        chosen = (
            key
            for member in self._prefixes
            if (is_wanted := wanted(member)) or member in owners
            for key in self._load(member).values()
            if is_wanted or key in keys
        )
        return [self[key] for key in dict.fromkeys(chosen)]

    def find(self, name: str) -> Variable:
        """The input parameter that a user means by `name`."""
        top = self._top.compiled
        if name in self._owners and self[name].is_parameter:
            return self[name]
        if "." in plain_name(name):
            if parts := self._split(name):
                self._refuse_one_side(name, *parts)
                return self[self._load(parts[0])[parts[0].compiled.variable(parts[1]).key]]
            handle, handles = name.rpartition(".")[0], self._prefixes.values()
            raise UsageError(
                f"the system has no process {quoted(handle)}.{suggest(handle, handles, 'processes')}"
            )
        if not top.parameter_name(name):
            if shared := self._shared.get(fold(plain_name(name))):
                return self[shared[0][1]]
            has_it = (own for m, own in self._prefixes.items() if fold(name) in map(fold, m.parameters))
            if options := listing(dict.fromkeys(f"{prefix}.{name}" for prefix in has_it), "or"):
                raise UsageError(f"{quoted(name)} is upstream. Write {options}.")
        return self[self._keys[self._top][top.variable(name).key]]

    def _refuse_one_side(self, name: str, member: Member, rest: str) -> None:
        prefix = self._prefixes[member]
        if prefix in self._of_both and fold(name) == fold(f"{_AGAINST}{prefix}.{rest}"):
            raise UsageError(
                f"the alternative has no {prefix} of its own, so {quoted(name)} would change both sides. "
                f"Write {prefix}.{rest} for that, or compare with a copy in another folder."
            )

    def by_member(self, values: Mapping[str, _Value]) -> dict[Member, dict[str, _Value]]:
        """The values that each process gets, under its own keys."""
        split: dict[Member, dict[str, _Value]] = {}
        for key, value in values.items():
            flag = IS_SET if key.endswith(IS_SET) else ""
            for member, own in self.owners(key.removesuffix(flag)):
                split.setdefault(member, {})[own + flag] = value
        return split


def _check_copies(members: Sequence[CompiledProcess]) -> None:
    first: dict[str, tuple[CompiledProcess, dict[str, object]]] = {}
    problems = []
    for member in members:
        for name in (name for name, parameter in member.process.parameters.items() if parameter.shared):
            own = _definition(member, name)
            other, theirs = first.setdefault(fold(name), (member, own))
            if differing := [what for what in own if own[what] != theirs[what]]:
                shown = f" ({own['value']} against {theirs['value']})" if "value" in differing else ""
                message = (
                    f"the shared parameter '{name}' differs from that of {other.process.handle} in its "
                    f"{listing(differing)}{shown}. Make them the same, or include both from one file."
                )
                problems.append(member.process.location.problem(("parameters", name), message))
    if problems:
        raise DataError(problems)


def _definition(member: CompiledProcess, name: str) -> dict[str, object]:
    """All that the copies of a shared parameter must agree in."""
    parameter, step = member.process.parameters[name], member.steps[name]
    return {
        "value": step.show(member.defaults[name], 15).removesuffix(f" {step.unit}"),
        "unit": _meaning(member, step.unit),
        "formula or table": step.written and fold(to_text(step.written, LCI)),
        "choices": {fold(choice): number for choice, number in parameter.choices.items()},
        "uncertainty": parameter.distribution,
        "low and high": (parameter.low, parameter.high),
    }


def _meaning(member: CompiledProcess, text: str | None) -> object:
    """What a unit's text stands for in one process, or the text itself if it is only a label."""
    unit = member.units.known(text)
    return (unit.size, unit.dimension, unit.zero) if unit else text
