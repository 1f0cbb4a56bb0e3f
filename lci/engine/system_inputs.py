"""The inputs of a linked system: each process's own, and those that they share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from lci.engine.compiled import CompiledProcess
from lci.engine.steps import IS_SET, Variable
from lci.errors import DataError, UsageError
from lci.formula import LCI, plain_name, to_text
from lci.phrases import fold, listing, quoted, suggest

_Value = TypeVar("_Value")


class SystemInputs:
    """The top process's inputs and the shared ones go by their bare names, and others by `handle.name`."""

    def __init__(self, members: Sequence[CompiledProcess]) -> None:
        self.members = members
        self.variables: dict[str, Variable] = {}
        self.owners: dict[str, list[tuple[CompiledProcess, str]]] = {}  # each with its own key for it
        self._keys: dict[tuple[CompiledProcess, str], str] = {}
        self._shared: dict[str, str] = {}  # keys, by folded name
        self._by_handle = {fold(member.process.handle): member for member in members}
        _check_copies(members)
        for member in members:
            for own in member.variables.values():
                key = self._keys[member, own.key] = self._key(member, own)
                self.owners.setdefault(key, []).append((member, own.key))
        for member in members:
            for own in member.variables.values():
                key = self._keys[member, own.key]
                if key not in self.variables:
                    name = key.removesuffix(own.key) + own.name
                    switch = own.switch and self._keys[member, own.switch]
                    owners = tuple((owner.process.handle, its) for owner, its in self.owners[key])
                    self.variables[key] = replace(own, key=key, name=name, switch=switch, owners=owners)

    def _key(self, member: CompiledProcess, own: Variable) -> str:
        top = self.members[0]
        key = own.key if member is top else f"{member.process.handle}.{own.key}"
        if not own.shared:
            return key
        is_hidden = (
            member is not top and top.parameter_name(own.key) is not None
        )  # by the top's own parameter
        return self._shared.setdefault(fold(own.key), key if is_hidden else own.key)

    def find(self, name: str) -> Variable:
        """The input parameter that a user means by `name`."""
        top = self.members[0]
        if name in self.variables and self.variables[name].is_parameter:
            return self.variables[name]
        if "." in plain_name(name):
            points = [place for place, sign in enumerate(name) if sign == "."]
            for place in reversed(points):  # a handle may hold points, and so may a name such as PM2.5
                if member := self._by_handle.get(fold(name[:place])):
                    return self.variables[self._keys[member, member.variable(name[place + 1 :]).key]]
            handle, handles = name[: points[-1]], (member.process.handle for member in self.members)
            raise UsageError(
                f"the system has no process {quoted(handle)}.{suggest(handle, handles, 'processes')}"
            )
        if not top.parameter_name(name):
            if key := self._shared.get(fold(plain_name(name))):
                return self.variables[key]
            if owners := [m.process.handle for m in self.members if m.parameter_name(name)]:
                options = listing((f"{handle}.{name}" for handle in owners), "or")
                raise UsageError(f"{quoted(name)} is upstream. Write {options}.")
        return self.variables[top.variable(name).key]

    def by_member(self, values: Mapping[str, _Value]) -> dict[CompiledProcess, dict[str, _Value]]:
        """The values that each process gets, under its own keys."""
        split: dict[CompiledProcess, dict[str, _Value]] = {}
        for key, value in values.items():
            flag = IS_SET if key.endswith(IS_SET) else ""
            for member, own in self.owners[key.removesuffix(flag)]:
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
    }


def _meaning(member: CompiledProcess, text: str | None) -> object:
    """What a unit's text stands for in one process, or the text itself if it is only a label."""
    unit = member.units.known(text)
    return (unit.size, unit.dimension, unit.zero) if unit else text
