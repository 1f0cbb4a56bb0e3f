"""Excel's everyday functions and its `%`, spelt out in lci's formula language."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal

from lci import limits
from lci.formula import Call, Node, Number, parse, rewrite, substitute
from lci.tables.excel_formula import tokens_of

_NAMES = {"average": "avg", "log10": "log"}
# Excel rounds halves away from zero, and goes by decimal digits: 1e-9 keeps 1.005 * 100 a half.
_TOWARDS_ZERO = "floor(abs({0}) * 10^{1} + 1e-9) / 10^{1} * if({0} < 0, -1, 1)"
_SPELT_OUT = {
    ("round", 2): "round(abs({0}) * 10^{1} + 1e-9) / 10^{1} * if({0} < 0, -1, 1)",
    ("roundup", 2): "ceil(abs({0}) * 10^{1} - 1e-9) / 10^{1} * if({0} < 0, -1, 1)",
    ("rounddown", 2): _TOWARDS_ZERO,
    ("trunc", 2): _TOWARDS_ZERO,
    ("ceiling", 2): "ceil({0} / {1} - 1e-9) * {1}",
    ("floor", 2): "floor({0} / {1} + 1e-9) * {1}",
    ("mround", 2): "round({0} / {1} + 1e-9) * {1}",
    ("ceiling.math", 1): "ceil({0})",
    ("floor.math", 1): "floor({0})",
    ("ceiling.math", 2): "ceil({0} / abs({1}) - 1e-9) * abs({1})",
    ("floor.math", 2): "floor({0} / abs({1}) + 1e-9) * abs({1})",
    ("mod", 2): "{0} - {1} * floor({0} / {1})",
    ("quotient", 2): "int({0} / {1})",
    ("log", 2): "ln({0}) / ln({1})",
    ("sign", 1): "if({0} < 0, -1, if({0} > 0, 1, 0))",
    ("radians", 1): "{0} * pi() / 180",
    ("degrees", 1): "{0} * 180 / pi()",
}


@dataclass
class _Bracket:
    """An open bracket, and the pieces of each argument so far."""

    opening: str
    arguments: list[list[str]] = field(default_factory=lambda: [[]])

    def closed(self) -> str:
        name = self.opening.rstrip("( ").lower()
        texts = ["".join(pieces) for pieces in self.arguments]
        bracketed = [f"({text})" for text in texts]
        if name == "product":
            return f"({' * '.join(bracketed)})"
        if template := _SPELT_OUT.get((name, len(texts))):
            return f"({template.format(*bracketed)})"
        return f"{_NAMES[name] + '(' if name in _NAMES else self.opening}{','.join(texts)})"


def spelt_out(function: str, count: int) -> Callable[..., Node] | None:
    """What builds the tree of an Excel function with so many arguments, if it is one of those above."""
    if (template := _SPELT_OUT.get((function.lower(), count))) is None:
        return None
    tree = parse(template.format("x0", "x1"))
    return lambda *arguments: rewrite(substitute(tree, lambda name: arguments[int(name[1])]), _folded)


def _folded(node: Node) -> Node:
    """`10^2` as 100, and no `* 10^0` for rounding to whole numbers."""
    match node:
        case Call("^", (base, Number(value) as digits)) if base == Number(10) and type(digits) is Number:
            return Number(10.0**value) if value in range(16) else node
        case Call("*" | "/", (kept, factor)) if factor == Number(1):
            return kept
    return node


def with_lci_functions(text: str) -> str:
    """A formula without what only Excel knows. One that is malformed is left for the parser to report."""
    stack = [_Bracket("")]
    for token in tokens_of(text):
        pieces, written = stack[-1].arguments[-1], token.source.lstrip()
        pieces += filter(None, [token.source.removesuffix(written)])
        if written.endswith("("):
            stack.append(_Bracket(written))
        elif written == ")" and len(stack) > 1:
            if len(closed := stack.pop().closed()) > limits.FORMULA_CHARACTERS:
                return text
            stack[-1].arguments[-1].append(closed)
        elif written == "," and len(stack) > 1:
            stack[-1].arguments.append([])
        elif written == "%":
            _take_percent(pieces)
        else:
            pieces.append(written)
    return "".join(stack[0].arguments[0]) if len(stack) == 1 else text


def _take_percent(pieces: list[str]) -> None:
    while pieces and pieces[-1].isspace():
        pieces.pop()
    if pieces and re.fullmatch(r"\d+\.?\d*|\.\d+", pieces[-1]):
        pieces[-1] = f"{Decimal(pieces[-1]).scaleb(-2):f}"
    elif pieces and re.search(r"[\w)]$", pieces[-1]):
        pieces[-1] = f"({pieces[-1]}/100)"
    else:
        pieces.append("%")
