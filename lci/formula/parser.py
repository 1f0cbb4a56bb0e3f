"""Text to tree. Users' text is only ever parsed, never executed."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache

from lci import limits
from lci.errors import DataError
from lci.formula.operations import ANY_NUMBER, FUNCTIONS, OPERATIONS, PRECEDENCE, RESERVED
from lci.formula.tree import Call, Choice, Name, Node, Number, Quantity, call
from lci.numerals import NUMBER, parse_number, plain_signs
from lci.phrases import count, one_line, quoted

NAME = r"[A-Za-z_][A-Za-z0-9_]*"
_NUMBER = NUMBER.replace("[-+]", "[-+\u2010-\u2013\u2212]")  # an exponent may have a typographic minus
_POINT_IN_NAME = r"(?<=[0-9])\.(?=[0-9])"
_TOKEN = re.compile(
    rf"""(?P<number>{_NUMBER})
      | (?P<name>{NAME}(?:{_POINT_IN_NAME}[A-Za-z0-9_]+)*)
      | (?P<unit>\[[^\[\]]*\])
      | (?P<text>"(?:[^"]|"")*"|“[^”]*”|'[^']*')
      | (?P<sign><=|>=|<>|==|!=|&&|\|\||\*\*|\S)""",
    re.VERBOSE,
)
_MOST_NESTED_INTERPS = 2  # spelt out, each repeats its arguments
_TYPOGRAPHY = str.maketrans({"×": "*", "·": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "<>"})
_SPELLINGS = {"==": "=", "!=": "<>", "&": "and", "&&": "and", "|": "or", "||": "or"}
_RANDOM = "A formula cannot be random. Give a parameter an uncertainty instead."
_TABLE = "Give a switch a table, whose columns are then parameters."
_FUNCTION_ADVICE = {
    "ceiling": "Write ceil(x), or ceil(x / step) * step.",
    "roundup": "For a number above zero, write ceil(x).",
    "rounddown": "Write int(x).",
    "mod": "Write a mod b. Unlike in Excel, the result has the sign of a.",
    "ifs": "Write if(first condition, a, if(second condition, b, otherwise)).",
    "sumproduct": "Write the products out: a1 * b1 + a2 * b2.",
    "product": "Write a * b.",
    "convert": "lci converts units itself. Write the name alone, and declare the unit that you want.",
    **dict.fromkeys(("vlookup", "hlookup", "xlookup", "lookup", "index", "match", "switch"), _TABLE),
    **dict.fromkeys(("interpolate", "forecast"), "To interpolate, write interp(x, x1, y1, x2, y2, ...)."),
    **dict.fromkeys(("rand", "random", "randbetween"), _RANDOM),
}
_ARITY_ADVICE = {
    "if": "Write if(condition, then, otherwise).",
    "round": "For two decimals, write round(x * 100) / 100.",
    "log": "For another base, write ln(x) / ln(base).",
}
_SIGN_ADVICE = {
    "**": "Write ^ for a power.",
    "%": "It can only follow a number, as in 5%. A parameter in % needs no sign.",
    "[": "Close the unit with ].",
    '"': "Close the quotation.",
    "{": "Use round brackets.",
    "!": "Write not(...).",
    "and": "Write and(a, b).",
    "or": "Write or(a, b).",
    ")": "Check that the brackets pair up, and that nothing is missing before this one.",
    ",": "Write numbers with a decimal point and no thousands separator.",
}


class AmbiguousPowerError(DataError):
    """`-a^2` or `a^b^c`, which tools read differently."""


@lru_cache(maxsize=4096)
def parse(text: str, *, strict: bool = True) -> Node:
    """The tree of a formula, with its names as written; `bind` resolves them.

    Process files are strict. Importers pass `strict=False` to read as openLCA and Excel do:
    `-a^2` is `(-a)^2`, `a^b^c` is `(a^b)^c`, and `min()` is 0.
    """
    if len(text) > limits.FORMULA_CHARACTERS:
        raise DataError(
            f"the formula is over {limits.FORMULA_CHARACTERS:,} characters long.", "Split it into parameters."
        )
    return _Parser(text, strict).read()


def plain_name(name: str) -> str:
    """`EF_PM2.5` as `EF_PM2_5`, since no other program takes a point in a name."""
    return re.sub(_POINT_IN_NAME, "_", name)


def _tokens(text: str) -> Iterator[tuple[str, str]]:
    for match in _TOKEN.finditer(text.strip().removeprefix("=")):
        kind = match.lastgroup or ""
        yield kind, plain_signs(match[0]).translate(_TYPOGRAPHY) if kind == "sign" else match[0]


def _nested_interps(node: Node) -> int:
    if not isinstance(node, Call):
        return 0
    return (node.operation == "interp") + max(map(_nested_interps, node.arguments), default=0)


def _unknown_function(written: str) -> DataError:
    """Only swapped letters are suggested: a function that merely looks alike does something else."""
    name = written.lower()
    swapped = [known for known in FUNCTIONS if sorted(known) == sorted(name) and known[0] == name[0]]
    if name in _FUNCTION_ADVICE:
        advice = _FUNCTION_ADVICE[name]
    elif swapped:
        advice = f"Did you mean '{swapped[0]}'?"
    else:
        advice = f"To multiply, write {written} * (...). The manual's page on formulas lists the functions."
    return DataError(f"unknown function '{written}'.", advice)


def _check_arguments(written: str, operation: str, number: int) -> None:
    arity = OPERATIONS[operation].arity
    if operation == "interp":
        fits, wanted = number >= 5 and number % 2 == 1, "x and two or more pairs of x and y"
    elif operation == "choose":
        fits, wanted = number >= 2, "a position and the options"
    elif arity == ANY_NUMBER:
        fits, wanted = number > 0, "at least 1 argument"
    else:
        fits, wanted = number == arity, count(arity, "argument")
    if not fits:
        raise DataError(f"{written} takes {wanted}, but has {number}.", _ARITY_ADVICE.get(operation, ""))


class _Parser:
    def __init__(self, text: str, strict: bool) -> None:
        self.text = text
        self.strict = strict
        self.tokens = [("end", ""), *reversed(list(_tokens(text)))]
        self.nesting = 0

    def read(self) -> Node:
        if {("sign", ","), ("sign", ";")} <= set(self.tokens):
            raise DataError(
                f"{quoted(self.text)} has both ',' and ';'.",
                "Use one of them between arguments, and a decimal point in numbers.",
            )
        tree = self.expression()
        if self.tokens[-1][0] != "end":
            raise self.unexpected()
        level, depth = [tree], 0
        while level := [a for node in level if isinstance(node, Call) for a in node.arguments]:
            depth += 1
        if depth > limits.FORMULA_DEPTH:
            raise DataError(
                f"the formula chains over {limits.FORMULA_DEPTH} operations.",
                "Split it into parameters, or use sum(...).",
            )
        if _nested_interps(tree) > _MOST_NESTED_INTERPS:
            raise DataError("interp is nested too deeply.", "Make an inner one a parameter.")
        return tree

    def take(self, *signs: str) -> str | None:
        kind, text = self.tokens[-1]
        return self.tokens.pop()[1] if kind == "sign" and text in signs else None

    def operator(self) -> str:
        """The infix operator that comes next, or no text."""
        kind, text = self.tokens[-1]
        if kind == "name":
            return text.lower() if text.lower() in RESERVED else ""
        text = _SPELLINGS.get(text, text)
        return text if text in PRECEDENCE else ""

    def expression(self, tighter_than: int = 0) -> Node:
        left = self.signed()
        previous = ""
        while (operator := self.operator()) and PRECEDENCE[operator] > tighter_than:
            if self.strict and operator == previous == "^":
                raise self.ambiguous("a^b^c", "(a^b)^c or a^(b^c)")
            self.tokens.pop()
            left = call(operator, left, self.expression(PRECEDENCE[operator]))
            previous = operator
        return left

    def signed(self) -> Node:
        negations = 0
        while sign := self.take("+", "-"):
            negations += sign == "-"
        node = self.atom()
        if negations and self.strict and self.operator() == "^":
            raise self.ambiguous("-a^2", "-(a^2) or (-a)^2")
        if negations % 2 == 0:
            return node
        # A temperature cannot be negated, so -5 [degC] must be one number.
        return Quantity(-node.value, node.unit) if isinstance(node, Quantity) else call("negate", node)

    def atom(self) -> Node:
        kind, text = self.tokens[-1]
        if kind == "number":
            return self.number()
        if kind == "text":
            self.tokens.pop()
            return Choice(0.0, text[1:-1].replace('""', '"'), is_quoted=True)
        if kind == "name":
            self.tokens.pop()
            return self.function(text) if self.take("(") else Name(plain_name(text))
        if self.take("("):
            return self.bracketed(separators=())[0]
        raise self.unexpected()

    def number(self) -> Number:
        value = parse_number(plain_signs(self.tokens.pop()[1]))
        if self.strict and self.take("%"):
            return Quantity(value, "%")
        if self.tokens[-1][0] == "unit":
            return Quantity(value, one_line(self.tokens.pop()[1][1:-1]) or "1")
        return Number(value)

    def bracketed(self, separators: tuple[str, ...]) -> list[Node]:
        self.nesting += 1
        if self.nesting > limits.FORMULA_NESTING:
            raise DataError(f"brackets are nested over {limits.FORMULA_NESTING} deep.", "Split the formula.")
        items = [self.expression()]
        while self.take(*separators):
            items.append(self.expression())
        if not self.take(")"):
            raise self.unexpected()
        self.nesting -= 1
        return items

    def function(self, written: str) -> Node:
        name = written.lower()
        if name not in FUNCTIONS:
            raise _unknown_function(written)
        arguments = [] if self.take(")") else self.bracketed(separators=(",", ";"))
        operation = FUNCTIONS[name]
        if not arguments and not self.strict and operation in ("min", "max", "sum"):
            return Number(0.0)
        _check_arguments(written, operation, len(arguments))
        return Call(operation, tuple(arguments))

    def ambiguous(self, form: str, choices: str) -> DataError:
        return AmbiguousPowerError(
            f"{quoted(self.text)} has the form {form}, which tools read differently.", f"Write {choices}."
        )

    def unexpected(self) -> DataError:
        kind, text = self.tokens[-1]
        if kind == "end":
            missing = "a closing bracket or a value" if self.nesting else "a number or a name"
            return DataError(f"the formula {quoted(self.text)} ends where {missing} should follow.")
        if text.lower() in _SIGN_ADVICE:
            advice = _SIGN_ADVICE[text.lower()]
        elif kind == "unit":
            advice = "Square brackets hold the unit of a number, as in 5 [kg]. To group, use round ones."
        elif kind != "sign" or text == "(":
            advice = "An operator such as * is missing before it. A unit goes in square brackets: 5 [kg]."
        elif text in PRECEDENCE:
            advice = "A number or a name is missing before it."
        else:
            advice = "Formulas hold numbers, operators and names of the letters a to z, digits and _."
        return DataError(f"unexpected {quoted(text)} in {quoted(self.text)}.", advice)
