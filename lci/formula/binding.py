"""Resolving a parsed formula's names, and keeping conditions apart from numbers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from lci.errors import DataError, Fault, Problem
from lci.formula.operations import CONSTANTS, OPERATIONS
from lci.formula.tree import Call, Choice, Name, Node, call, names
from lci.phrases import fold, suggest


class Scope:
    """The names that formulas may use, whatever their case, and the choices of those that are switches."""

    def __init__(
        self, known: Iterable[str] = (), choices: Mapping[str, Mapping[str, float]] | None = None
    ) -> None:
        self._known = {name.casefold(): name for name in known}
        self._choices = {name.casefold(): options for name, options in (choices or {}).items()}

    def find(self, name: str) -> str | None:
        """The name as it was declared."""
        return self._known.get(name.casefold())

    def bind(self, tree: Node, *, condition: bool = False) -> Node:
        """The tree with names as declared. A declared `e` or `pi` hides the constant, as in openLCA."""
        bound = self._resolve(tree)
        if unknown := [name for name in names(bound) if self.find(name) is None]:
            raise DataError(map(self._unknown, unknown))
        _expect(bound, condition)
        return bound

    def _unknown(self, name: str) -> Problem:
        advice = suggest(name, self._known.values(), "names").strip()
        return Problem(
            f"unknown name '{name}'.", advice=advice, kind=Fault.UNKNOWN_NAME, facts={"name": name}
        )

    def _resolve(self, node: Node) -> Node:
        if isinstance(node, Name):
            if declared := self.find(node.name):
                return Name(declared)
            return Call(node.name.lower()) if node.name.lower() in CONSTANTS else node
        if isinstance(node, Choice) and node.is_quoted:
            raise DataError(
                f'the text "{node.name}" is not compared with a switch.',
                'Text can only name a choice, as in burner = "low NOx", where the parameter has choices or a '
                "table.",
            )
        if not isinstance(node, Call):
            return node
        if node.operation in ("=", "<>"):
            left, right = node.arguments
            return call(node.operation, self._operand(left, right), self._operand(right, left))
        return node.map(self._resolve)

    def _operand(self, node: Node, other: Node) -> Node:
        """One side of `=` or `<>`: a choice, if the other side is a switch."""
        if not isinstance(other, Name) or not isinstance(node, Name | Choice):
            return self._resolve(node)
        options = self._choices.get(other.name.casefold(), {})
        is_quoted = isinstance(node, Choice)
        is_parameter = not is_quoted and self.find(node.name) is not None
        for name, value in options.items():
            if fold(name) == fold(node.name):
                if is_parameter:
                    raise DataError(
                        f"'{name}' is a parameter and a choice of {other.name}. Write \"{name}\" for the "
                        "choice, or rename one."
                    )
                return Choice(value, name, is_quoted)
        if options and not is_parameter:
            raise DataError(f"{other.name} has no choice '{node.name}'.{suggest(node.name, options)}")
        return self._resolve(node)


def _expect(node: Node, condition: bool) -> None:
    if isinstance(node, Call) and node.operation == "if":
        for argument, wanted in zip(node.arguments, (True, condition, condition), strict=True):
            _expect(argument, wanted)
        return
    gives_condition = isinstance(node, Call) and OPERATIONS[node.operation].gives_condition
    if gives_condition and not condition:
        raise DataError(
            "a comparison stands where a number belongs.",
            "Write if(a < b, 1, 0) for its number, or and(a < b, b < c) to join two.",
        )
    if condition and not gives_condition:
        raise DataError("a number stands where a condition belongs.", "Write a comparison, such as x = 1.")
    if isinstance(node, Call):
        for argument in node.arguments:
            _expect(argument, OPERATIONS[node.operation].takes_conditions)
