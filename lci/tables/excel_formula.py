"""Excel's formulas: the tokens of one, and its tree."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple, cast

from lci import limits
from lci.errors import DataError
from lci.numerals import NUMBER, parse_number
from lci.phrases import quoted
from lci.tables.ranges import Area, Cells

TokenKind = Literal["text", "link", "area", "function", "name", "table", "error", "number", "sign"]

_CELL = r"\$?[A-Za-z]{1,3}\$?[0-9]+"
_AREA = rf"{_CELL}(?::{_CELL})?|\$?[A-Za-z]{{1,3}}:\$?[A-Za-z]{{1,3}}|\$?[0-9]+:\$?[0-9]+"
_WORD = r"[^\W\d][\w.]*"
_TOKEN = re.compile(
    rf"""\s*(?:
        (?P<text>"(?:[^"]|"")*")
      | (?P<link>\[[^\[\]]+\][\w. ]*!|'[^']*\[[^']*'\#?[!$]|'file:)
      | (?:(?:'(?P<quoted>(?:[^']|'')+)'|(?P<bare>[\w.]+))!)?
        (?: (?P<area>{_AREA})(?![\w.\[]|\s*\()
          | (?P<function>{_WORD})\s*\(
          | (?P<table>{_WORD}\[(?:[^\[\]]|\[[^\[\]]*\])*\])
          | (?P<name>{_WORD})
          | (?P<error>\#[A-Za-z/0]+[!?]?)(?::\#REF!|{_AREA})?)
      | (?P<number>{NUMBER})
      | (?P<sign><=|>=|<>|\S))""",
    re.VERBOSE,
)
COMPARISONS = ("=", "<>", "<", "<=", ">", ">=")
_PRECEDENCE = {**dict.fromkeys(COMPARISONS, 1), "&": 2, "+": 3, "-": 3, "*": 4, "/": 4, "^": 5}


class Token(NamedTuple):
    """`text` is without the sheet in front of it and a function's bracket. `source` is all of it."""

    kind: TokenKind
    text: str
    sheet: str
    source: str

    @property
    def area(self) -> Area | None:
        """The cells that it names on the formula's own sheet, if it does."""
        return Area.named(self.text) if self.kind == "area" and not self.sheet else None


def tokens_of(formula: str) -> Iterator[Token]:
    """Any text has tokens, whether or not Excel could read it."""
    for match in _TOKEN.finditer(formula):
        kind = cast("TokenKind", match.lastgroup)
        sheet = (match["quoted"] or "").replace("''", "'") or match["bare"] or ""
        yield Token(kind, match[kind], sheet, match[0])


@dataclass(frozen=True, slots=True)
class Function:
    """A function in capitals, or an operator. A sign in front is `NEGATE`."""

    name: str
    arguments: tuple[Expression, ...] = ()


Expression = float | str | bool | Cells | Function | None  # None is an argument left empty


def parse_formula(formula: str, resolve: Callable[[Token], Expression]) -> Expression:
    """A formula's tree. `resolve` says what each area, defined name or part of a table stands for."""
    parser = _Parser(formula, resolve)
    expression = parser.expression()
    if parser.tokens:
        raise parser.unexpected()
    return expression


class _Parser:
    """Excel's precedence: a sign binds tighter than `^`, and `a^b^c` goes from the left."""

    def __init__(self, formula: str, resolve: Callable[[Token], Expression]) -> None:
        self.resolve = resolve
        self.tokens = list(tokens_of(formula.strip().removeprefix("=")))[::-1]
        self.nesting = 0

    def sign(self) -> str:
        return self.tokens[-1].text if self.tokens and self.tokens[-1].kind == "sign" else ""

    def take(self, sign: str) -> bool:
        is_next = self.sign() == sign
        if is_next:
            self.tokens.pop()
        return is_next

    def expression(self, tighter_than: int = 0) -> Expression:
        left, length = self.signed(), 0
        while _PRECEDENCE.get(operator := self.sign(), 0) > tighter_than:
            if (length := length + 1) > limits.FORMULA_DEPTH:
                raise DataError(f"it chains over {limits.FORMULA_DEPTH} operations")
            self.tokens.pop()
            left = Function(operator, (left, self.expression(_PRECEDENCE[operator])))
        return left

    def signed(self) -> Expression:
        signs = []
        while self.sign() in ("+", "-"):
            signs.append(self.tokens.pop().text)
        operand = self.operand()
        if self.take("%"):
            if isinstance(operand, float):
                operand = float(f"{operand / 100:.15g}")
            else:
                operand = Function("/", (operand, 100.0))
        return Function("NEGATE", (operand,)) if signs.count("-") % 2 else operand

    def operand(self) -> Expression:
        if self.take("("):
            inner, *more = self.arguments()
            if more:
                raise DataError("it joins several ranges in brackets")
            return inner
        if not self.tokens or self.sign():
            raise self.unexpected()
        token = self.tokens.pop()
        match token.kind, token.text.upper():
            case "number", _:
                return parse_number(token.text)
            case "text", _:
                return token.text[1:-1].replace('""', '"')
            case "link", _:
                raise DataError("it links to another file")
            case "error", "#N/A":
                return Function("NA")
            case "error", _:
                raise DataError(f"it holds the error {token.text}, as after deleting a cell that it used")
            case "name", "TRUE" | "FALSE" as word:
                return word == "TRUE"
            case "function", word:
                name = re.sub(r"^(_XL\w+\.)+", "", word)
                arguments = () if self.take(")") else tuple(self.arguments())
                return name == "TRUE" if name in ("TRUE", "FALSE") else Function(name, arguments)
        return self.resolve(token)

    def arguments(self) -> list[Expression]:
        """Up to and with the closing bracket."""
        self.nesting += 1
        if self.nesting > limits.FORMULA_NESTING:
            raise DataError(f"its brackets are nested over {limits.FORMULA_NESTING} deep")
        arguments: list[Expression] = []
        while not arguments or self.take(","):
            arguments.append(None if self.sign() in (",", ")") else self.expression())
        if not self.take(")"):
            raise self.unexpected()
        self.nesting -= 1
        return arguments

    def unexpected(self) -> DataError:
        if self.sign() == "!":
            return DataError("it uses a range across several sheets. Name each sheet's cell instead")
        if not self.tokens:
            return DataError("it ends early")
        return DataError(f"it cannot be read at {quoted(self.tokens[-1].source)}")
