"""Formulas in the small part of SimaPro's syntax that its exports and the independent readers agree on.

That is + - * / ^, and `iff(test,a,b)` with one of < > =, as the whole formula of a parameter. So each `iff`
becomes a helper parameter. SimaPro works those out even where their branch is not taken, so there an operand
that could fail, such as a divisor, is replaced by 1.
"""

from __future__ import annotations

import keyword
import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import reduce
from typing import NamedTuple

from lci.drafts.names import Names
from lci.exchange.simapro.layout import TITLES
from lci.formula import Call, Dialect, Name, Node, Number, UndefinedError, call, evaluate, names, to_text
from lci.formula.dialects import SIMPLER, SPELT_OUT
from lci.formula.lookups import choose_by_halves, interp_by_halves
from lci.formula.operations import FUNCTIONS, OPERATIONS
from lci.notices import Notes

_ZERO, _ONE = Number(0), Number(1)
_ARITHMETIC = ("+", "-", "*", "/", "^", "negate")
_OPPOSITES = {"<=": ">", ">=": "<", "<>": "="}
_TERMS_IN_A_FORMULA = 16
_SPELLINGS = {"if": "iff", "int": "trunc", "asin": "arcsin", "acos": "arccos", "atan": "arctan"}
_DIALECT = Dialect({sign: sign for sign in "+-*/^<>="}, ",", lambda name: _SPELLINGS.get(name, name))
# bw_simapro_csv reads formulas as Python, and so fails on Python's keywords.
_RESERVED = {*FUNCTIONS, *TITLES, *map(str.lower, keyword.kwlist), "random"} - {"yield"}


def parameter_name(name: str) -> str:
    """The name, with a further `_` if SimaPro could take it for a function or a title."""
    return f"{name}_" if name.rstrip("_").lower() in _RESERVED else name


def _if(test: Node, then: Node, otherwise: Node) -> Node:
    return call("if", test, then, otherwise)


def _negative(x: Node) -> Node:
    return call("negate", x)


def _floor(x: Node) -> Node:
    whole = call("int", x)
    return call("-", whole, call(">", whole, x))


# Each gives a tree that is nearer to the subset. Conditions count as 0 or 1, and arguments may be repeated.
_REWRITES: dict[str, Callable[..., Node]] = {
    **SIMPLER,
    **SPELT_OUT,
    "sqrt": lambda x: call("^", x, Number(0.5)),
    "exp": lambda x: call("^", Number(math.e), x),
    "log": lambda x: call("/", call("ln", x), Number(math.log(10))),
    "abs": lambda x: _if(call("<", x, _ZERO), _negative(x), x),
    "floor": _floor,
    "ceil": lambda x: _negative(_floor(_negative(x))),
    "mod": lambda a, b: call("-", a, call("*", b, call("int", call("/", a, b)))),
    "interp": interp_by_halves,
    "not": lambda x: call("-", _ONE, x),
    "xor": lambda a, b: call("<>", a, b),
}
_REPEATING = ("abs", "floor", "ceil", "mod", "frac", "interp")


class _Test(NamedTuple):
    """A comparison that SimaPro has, and the outcome that is meant."""

    comparison: Node
    outcome: bool

    def pick(self, then: Node, otherwise: Node) -> Node:
        return (
            _if(self.comparison, then, otherwise) if self.outcome else _if(self.comparison, otherwise, then)
        )


_Branch = tuple[_Test, ...]  # the tests that lead to a part of a formula


class Formulas:
    """Prints the formulas of one process, or of the project, and collects the `helpers` that they need."""

    def __init__(self, taken: Iterable[str], stem: str, notes: Notes) -> None:
        self.helpers: list[tuple[str, str]] = []  # names and formulas
        self._names = Names(taken)
        self._stem = stem
        self._notes = notes
        self._named: dict[Node, Name] = {}

    def of_parameter(self, tree: Node) -> str:
        return _text(self._lowered(tree, ()))

    def of_amount(self, tree: Node) -> str:
        return _text(self._operand(tree, ()))

    def _name(self, node: Node, wanted: str | None = None) -> Node:
        if not isinstance(node, Call):
            return node
        if node not in self._named:
            self._named[node] = Name(self._names.new(wanted or self._stem))
            self.helpers.append((self._named[node].name, _text(node)))
        return self._named[node]

    def _operand(self, node: Node, branch: _Branch) -> Node:
        """A tree without `iff`, which can stand inside another."""
        lowered = self._lowered(node, branch)
        return self._name(lowered) if isinstance(lowered, Call) and lowered.operation == "if" else lowered

    def _lowered(self, node: Node, branch: _Branch) -> Node:
        """A tree within the subset that cannot fail outside `branch`. Only its root may be an `iff`."""
        if not isinstance(node, Call):
            return node
        operation, arguments = node.operation, node.arguments
        if operation not in _ARITHMETIC and not names(node):
            with suppress(UndefinedError):  # in a branch that is never taken
                return Number(float(evaluate(node, {})))
        if operation == "if":
            test = self._test(arguments[0], branch)
            opposite = _Test(test.comparison, not test.outcome)
            then = self._operand(arguments[1], (*branch, test))
            return test.pick(then, self._operand(arguments[2], (*branch, opposite)))
        if operation in ("and", "or"):
            return self._lowered(_one_by_one(operation, arguments), branch)
        if operation in ("min", "max"):
            return self._extreme("<" if operation == "min" else ">", arguments, branch)
        if operation == "choose":
            return self._chosen(arguments[0], arguments[1:], branch)
        if operation in _REPEATING:
            arguments = tuple(self._name(self._lowered(argument, branch)) for argument in arguments)
        if operation in _REWRITES:
            return self._lowered(_REWRITES[operation](*arguments), branch)
        if OPERATIONS[operation].gives_condition:
            return self._test(node, branch).pick(_ONE, _ZERO)
        return self._guarded(operation, [self._operand(argument, branch) for argument in arguments], branch)

    def _test(self, condition: Node, branch: _Branch) -> _Test:
        if isinstance(condition, Call) and condition.operation in (*_OPPOSITES, *_OPPOSITES.values()):
            sign = _OPPOSITES.get(condition.operation, condition.operation)
            sides = [self._operand(side, branch) for side in condition.arguments]
            return _Test(call(sign, *sides), outcome=sign == condition.operation)
        return _Test(call(">", self._operand(condition, branch), _ZERO), outcome=True)

    def _guarded(self, operation: str, operands: list[Node], branch: _Branch) -> Node:
        """The operation, with 1 outside its branch for the operand that could make it fail."""
        if operation not in _ARITHMETIC:
            self._notes.amount(
                "The formulas use {}, which SimaPro is not known to have. After importing, compare the "
                "amounts with 'lci calc'.",
                _SPELLINGS.get(operation, operation),
            )
        if _can_fail(operation, operands):
            is_second = operation == "/" or (operation == "^" and _is_positive(operands[0]))
            place = 1 if is_second else 0
            for test in branch:
                operands[place] = self._name(test.pick(operands[place], _ONE))
        return call(operation, *operands)

    def _extreme(self, sign: str, arguments: Sequence[Node], branch: _Branch) -> Node:
        best, *others = [self._name(self._lowered(argument, branch)) for argument in arguments]
        for other in others:
            best = self._name(best)
            best = _if(call(sign, other, best), other, best)
        return best

    def _chosen(self, index: Node, options: Sequence[Node], branch: _Branch) -> Node:
        """A table's column as a sum of its numbers times 0 or 1, so that all columns share their tests."""
        index = self._name(self._lowered(index, branch))
        if not isinstance(index, Name) or not all(isinstance(option, Number) for option in options):
            return self._lowered(choose_by_halves(index, *options), branch)
        reached = [
            self._name(_if(call("<", index, Number(row)), _ZERO, _ONE), f"{index.name}_from_{row}")
            for row in range(2, len(options) + 1)
        ]
        terms: list[Node] = [
            call("*", option, call("-", here, beyond))
            for option, here, beyond in zip(options, [_ONE, *reached], [*reached, _ZERO], strict=True)
        ]
        while len(terms) > _TERMS_IN_A_FORMULA:
            starts = range(0, len(terms), _TERMS_IN_A_FORMULA)
            terms = [self._name(SPELT_OUT["sum"](*terms[at : at + _TERMS_IN_A_FORMULA])) for at in starts]
        return SPELT_OUT["sum"](*terms)


def _one_by_one(operation: str, conditions: Sequence[Node]) -> Node:
    """`and` or `or` as nested `if`, which looks at a condition only while the outcome is open."""
    if operation == "and":
        return reduce(lambda so_far, following: _if(so_far, following, _ZERO), conditions)
    return reduce(lambda so_far, following: _if(so_far, _ONE, following), conditions)


def _can_fail(operation: str, operands: Sequence[Node]) -> bool:
    if not OPERATIONS[operation].failure:
        return False
    if operation == "/" and not names(operands[1]):
        with suppress(UndefinedError):
            return evaluate(operands[1], {}) == 0
    return not (operation == "^" and operands[1] == Number(2))


def _is_positive(node: Node) -> bool:
    return isinstance(node, Number) and node.value > 0


def _text(node: Node) -> str:
    return to_text(node, _DIALECT, parameter_name)
