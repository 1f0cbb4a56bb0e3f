"""Brightway's formulas, which are Python, as lci's trees. They are parsed, and never run."""

from __future__ import annotations

import ast
import math
import warnings
from collections.abc import Container

from lci.errors import DataError
from lci.formula import Name, Node, Number, call, names
from lci.phrases import quoted

_SIGNS: dict[type, str] = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_SIGNS |= {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "=", ast.NotEq: "<>"}
_SIGNS |= {ast.USub: "negate", ast.Not: "not"}
_SAME = ("sqrt", "exp", "abs", "floor", "ceil", "ln", "sin", "cos", "tan", "asin", "acos", "atan")
_FUNCTIONS = {  # by name and number of arguments
    **{(name, 1): name for name in _SAME},
    ("log", 1): "ln",
    ("log10", 1): "log",
    ("int", 1): "int",
    ("trunc", 1): "int",
    ("where", 3): "if",
    ("arcsin", 1): "asin",
    ("arccos", 1): "acos",
    ("arctan", 1): "atan",
    ("fmod", 2): "mod",
}


def python_tree(text: str, parameters: Container[str]) -> Node:
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = _tree(ast.parse(text, mode="eval").body)
    except (SyntaxError, ValueError, OverflowError, RecursionError, MemoryError):
        raise DataError("that is no formula in Brightway's language") from None
    if unknown := [name for name in names(tree) if name not in parameters]:
        raise DataError(f"there is no parameter {unknown[0]}")
    return tree


def _tree(node: ast.expr) -> Node:
    match node:
        case ast.Constant(int() | float() as number) if math.isfinite(number):
            return Number(float(number))
        case ast.Name(name):
            return Name(name)
        case ast.UnaryOp(ast.UAdd(), operand) | ast.Call(ast.Name("float"), [operand], []):
            return _tree(operand)
        case ast.UnaryOp(sign, operand) if type(sign) in _SIGNS:
            return call(_SIGNS[type(sign)], _tree(operand))
        case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]) if type(sign) in _SIGNS:
            return call(_SIGNS[type(sign)], _tree(left), _tree(right))
        case ast.IfExp(test, then, otherwise):
            return call("if", _tree(test), _tree(then), _tree(otherwise))
        case ast.BoolOp(sign, terms) if all(isinstance(term, ast.Compare | ast.BoolOp) for term in terms):
            return call("and" if isinstance(sign, ast.And) else "or", *map(_tree, terms))
        case ast.Call(ast.Name("min" | "max" as name), [_, _, *_] as terms, []):
            return call(name, *map(_tree, terms))
        case ast.Call(ast.Name("take"), [ast.Tuple(options), index], []):
            return call("choose", call("+", _tree(index), Number(1)), *map(_tree, options))
        case ast.Call(ast.Name(name), terms, []) if (name, len(terms)) in _FUNCTIONS:
            return call(_FUNCTIONS[name, len(terms)], *map(_tree, terms))
    raise DataError(f"lci has nothing like {quoted(ast.unparse(node))}")
