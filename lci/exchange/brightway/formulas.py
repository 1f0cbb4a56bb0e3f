"""Formulas as the Python that bw2parameters evaluates, with lci's meaning where the two differ."""

from __future__ import annotations

import keyword
from functools import cache
from pathlib import Path

from lci.errors import DataError
from lci.exchange.brightway.cells import SPECIAL_WORDS, is_numeral
from lci.formula import Dialect, Node, Number, call, rewrite_calls, to_text
from lci.formula.dialects import SIMPLER, SPELT_OUT, ternary
from lci.formula.lookups import choose_by_halves

_MOST_CHARACTERS = 50_000  # bw2data's max_formula_length
_SIGNS = {sign: sign for sign in ("+", "-", "*", "/", "<", "<=", ">", ">=", "and", "or")}
_INFIX = {ours: f" {theirs} " for ours, theirs in (_SIGNS | {"=": "==", "<>": "!=", "xor": "!="}).items()}
_FUNCTIONS = {
    "int": "trunc",
    "whole": "int",
    "tuple": "",
    "ln": "log",
    "log": "log10",
    "mod": "fmod",
    "asin": "arcsin",
    "acos": "arccos",
    "atan": "arctan",
}


def _choose(index: Node, *options: Node) -> Node:
    """A table's column as a tuple, which is short and easy to read. Other options are worked out lazily."""
    if len(options) == 1 or not all(isinstance(option, Number) for option in options):
        return rewrite_calls(choose_by_halves(index, *options), {"if": ternary})
    place = call("-", call("max", call("whole", index), Number(1)), Number(1))
    return call("float", call("take", call("tuple", *options), place))


_PYTHON = Dialect(
    _INFIX | {"^": "**"},
    ", ",
    lambda name: _FUNCTIONS.get(name, name),
    {
        **SIMPLER,
        **SPELT_OUT,
        "if": ternary,
        "choose": _choose,
        "min": lambda first, *others: call("min", first, *others) if others else first,
        "max": lambda first, *others: call("max", first, *others) if others else first,
        "not": lambda condition: call("=", condition, Number(0)),
        "true": lambda: Number(1),
        "false": lambda: Number(0),
    },
    exponent="e",
    lookups=("choose",),
    conditional="{1} if {0} else {2}",
)


def formula(tree: Node, label: str) -> str:
    """The text of a tree. `label` says whose it is, in case it is too long."""
    text = to_text(tree, _PYTHON, parameter_name)
    if len(text) > _MOST_CHARACTERS:
        raise DataError(
            f"{label} takes {len(text):,} characters as a formula, but Brightway reads {_MOST_CHARACTERS:,} "
            "at most. Split it into several parameters, or shorten its table."
        )
    return text


def parameter_name(name: str) -> str:
    """The name, with a further `_` if Python, bw2parameters or bw2io has a meaning for it."""
    stem = name.rstrip("_")
    is_taken = keyword.iskeyword(stem) or stem in _reserved() or stem.lower() in SPECIAL_WORDS
    return f"{name}_" if is_taken or is_numeral(stem) else name


@cache
def _reserved() -> frozenset[str]:
    lines = (Path(__file__).parent / "reserved-names.txt").read_text(encoding="utf-8").splitlines()
    return frozenset(name.rstrip("_") for line in lines if not line.startswith("#") for name in line.split())
