"""Tree to text, for each program that recalculates our formulas.

A dialect first rewrites the operations that it lacks in terms of others. Printing then brackets every
negation and power that is an operand, so the text means the same under every tool's precedence rules.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import reduce

from lci.formula.lookups import LOOKUPS, choose_by_halves, without_lookups
from lci.formula.operations import COMPARISONS, OPERATIONS, PRECEDENCE, RESERVED
from lci.formula.parser import NAME
from lci.formula.tree import Call, Choice, Factor, Name, Node, Number, Quantity, call, rewrite_calls, walk
from lci.numerals import exact

_ATOM = 9
_ALWAYS_BRACKETED = 0
_EXCEL_OPTIONS = 29  # the most that CHOOSE takes in LibreOffice and in .xls files
_ARITHMETIC = ("+", "-", "*", "/", "^")
_Rewrite = Callable[..., Node]


@dataclass(frozen=True)
class Dialect:
    infix: Mapping[str, str]
    separator: str
    functions: Callable[[str], str] = str
    rewrites: Mapping[str, _Rewrite] = field(default_factory=dict)
    names_choices: bool = False
    exponent: str = "E"
    lookups: tuple[str, ...] = ()  # those of `choose` and `interp` that it has
    shows_units: bool = False
    conditional: str = "{0} ? {1} : {2}"  # how the operation "?" is written


def to_text(
    tree: Node,
    dialect: Dialect,
    name: Callable[[str], str] = str,
    factor: Callable[[Factor], str] | None = None,
) -> str:
    """Print a tree. `name` and `factor` give the text for those leaves, such as a cell's address."""

    def operand(node: Node, at_least: int) -> str:
        text, precedence = printed(node)
        return text if precedence >= at_least else f"({text})"

    def printed(node: Node) -> tuple[str, int]:
        if isinstance(node, Name):
            return name(node.name), _ATOM
        if isinstance(node, Factor) and factor:
            return factor(node), _ATOM
        if isinstance(node, Choice) and dialect.names_choices:
            is_bare = (
                re.fullmatch(NAME, node.name) and not node.is_quoted and node.name.lower() not in RESERVED
            )
            return node.name if is_bare else '"{}"'.format(node.name.replace('"', '""')), _ATOM
        if isinstance(node, Number):
            text = exact(node.value).replace("e", dialect.exponent)
            if isinstance(node, Quantity) and node.unit and dialect.shows_units:
                text += "%" if node.unit == "%" else f" [{node.unit}]"
            return text, _ALWAYS_BRACKETED if node.value < 0 else _ATOM
        operation, arguments = node.operation, node.arguments
        if operation == "negate":
            return "-" + operand(arguments[0], _ATOM), _ALWAYS_BRACKETED
        if operation == "?":
            return dialect.conditional.format(*[operand(a, 1) for a in arguments]), _ALWAYS_BRACKETED
        if operation not in dialect.infix:
            inner = dialect.separator.join([printed(argument)[0] for argument in arguments])
            return f"{dialect.functions(operation)}({inner})", _ATOM
        own = PRECEDENCE[operation]
        tight = operation not in ("+", "-", "*", "/", "div", "mod", *COMPARISONS)
        first = operand(arguments[0], _ATOM if tight else own + (operation in COMPARISONS))
        rest = [operand(argument, _ATOM if tight else own + 1) for argument in arguments[1:]]
        return dialect.infix[operation].join([first, *rest]), _ALWAYS_BRACKETED if tight else own

    return printed(rewrite_calls(without_lookups(tree, dialect.lookups), dialect.rewrites))[0]


def _spaced(*operators: str) -> dict[str, str]:
    return {operator: f" {operator} " for operator in operators}


def _round(x: Node) -> Node:
    return call("floor", call("+", x, Number(0.5)))


def _total(*terms: Node) -> Node:
    return reduce(lambda a, b: call("+", a, b), terms)


def _excel_logic(operation: str) -> _Rewrite:
    """Excel's AND and OR evaluate every argument, so those that can fail go behind an IF."""

    def rewrite(first: Node, *rest: Node) -> Node:
        calls = [node.operation for later in rest for node in walk(later) if isinstance(node, Call)]
        if all(name in OPERATIONS and not OPERATIONS[name].failure for name in calls):
            return call(operation, first, *rest)
        later = rewrite(*rest) if len(rest) > 1 else rest[0]
        branches = (later, call("false")) if operation == "and" else (call("true"), later)
        return call("if", first, *branches)

    return rewrite


def _excel_choose(index: Node, *options: Node) -> Node:
    if len(options) <= _EXCEL_OPTIONS:
        return call("choose", index, *options)
    half = len(options) // 2
    first, rest = (
        _excel_choose(index, *options[:half]),
        _excel_choose(call("-", index, Number(half)), *options[half:]),
    )
    return call("if", call("<", index, Number(half + 1)), first, rest)


def _javascript_choose(index: Node, *options: Node) -> Node:
    outside = call("or", call("<", index, Number(1)), call(">=", index, Number(len(options) + 1)))
    failure = call("finite", call("/", Number(1), Number(0)))
    chosen = rewrite_calls(choose_by_halves(index, *options), {"if": ternary})
    return ternary(outside, failure, chosen)


def ternary(*arguments: Node) -> Node:
    return call("?", *arguments)


def _checked(operation: str, function: str | None = None) -> _Rewrite:
    return lambda *arguments: call("finite", call(function or operation, *arguments))


_WORDS = _spaced("div", "mod", "xor")
_TERSE = {operator: operator for operator in (*_ARITHMETIC, *COMPARISONS)}
_READABLE = _spaced("+", "-", "*", "/", *COMPARISONS) | {"^": "^"} | _WORDS
SIMPLER: dict[str, _Rewrite] = {
    "sqr": lambda x: call("^", x, Number(2)),
    "cot": lambda x: call("/", Number(1), call("tan", x)),
    "frac": lambda x: call("-", x, call("int", x)),
    "ipower": lambda a, b: call("^", a, call("int", b)),
    "round": _round,
    "div": lambda a, b: call("int", call("/", _round(a), _round(b))),
}
SPELT_OUT: dict[str, _Rewrite] = {
    "pi": lambda: Number(math.pi),
    "e": lambda: Number(math.e),
    "sum": _total,
    "avg": lambda *terms: call("/", _total(*terms), Number(len(terms))),
}
_EXCEL_NAMES = {"avg": "AVERAGE", "floor": "INT", "int": "TRUNC", "log": "LOG10"}
_JAVASCRIPT_NAMES = {
    "finite": "finite",
    "not": "!",
    "int": "Math.trunc",
    "ln": "Math.log",
    "log": "Math.log10",
}

LCI = Dialect(_READABLE, ", ", names_choices=True, exponent="e", lookups=tuple(LOOKUPS), shows_units=True)
"""As in a process file."""

DISPLAY = Dialect(
    _READABLE | {"*": " × ", "-": " − ", "<=": " ≤ ", ">=": " ≥ ", "<>": " ≠ "},
    ", ",
    names_choices=True,
    lookups=tuple(LOOKUPS),
    shows_units=True,
)
"""For people to read."""

OPENLCA = Dialect(_READABLE, "; ")

ILCD = Dialect(_TERSE | _WORDS, ";", rewrites=SPELT_OUT | {"sqr": SIMPLER["sqr"]})
"""openLCA's syntax, kept to plain arithmetic where it can be: GaBi's other functions are not documented."""

EXCEL = Dialect(
    _TERSE,
    ",",
    lambda name: _EXCEL_NAMES.get(name, name.upper()),
    SIMPLER
    | {
        "e": lambda: call("exp", Number(1)),
        "ceil": lambda x: call("negate", call("floor", call("negate", x))),
        "mod": lambda a, b: call("*", call("sign", a), call("mod", call("abs", a), call("abs", b))),
        "xor": lambda a, b: call("<>", a, b),
        "and": _excel_logic("and"),
        "or": _excel_logic("or"),
        "choose": _excel_choose,
    },
    lookups=("choose",),
)
"""Without the leading `=`."""

JAVASCRIPT = Dialect(
    _spaced("+", "-", "*", "/", "<", "<=", ">", ">=")
    | {"=": " === ", "<>": " !== ", "xor": " !== ", "mod": " % ", "and": " && ", "or": " || "},
    ", ",
    lambda name: _JAVASCRIPT_NAMES.get(name, f"Math.{name}"),
    {name: _checked(name) for name, operation in OPERATIONS.items() if operation.failure}
    | SIMPLER
    | SPELT_OUT
    | {
        "if": ternary,
        "choose": _javascript_choose,
        "true": lambda: call("not", Number(0)),
        "false": lambda: call("not", Number(1)),
        "^": _checked("pow"),
        "sqr": lambda x: call("pow", x, Number(2)),
        "ipower": lambda a, b: call("finite", call("pow", a, call("int", b))),
        "cot": lambda x: call("finite", SIMPLER["cot"](x)),
        "div": lambda a, b: call("finite", SIMPLER["div"](a, b)),
    },
    lookups=("choose",),
)
"""The page supplies `finite(x)`, which returns a finite number and throws on any other."""
