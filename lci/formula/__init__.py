"""Formulas: text to tree, tree to value, and tree to text in each dialect.

`parser` makes the nodes of `tree`, and `binding` resolves their names. `operations` says what each call
means; `evaluation` works a tree out, and `dialects` prints it for people and for other programs.
`tree` also has the ways to rewrite one, and `products` those to take a product apart.
"""

from lci.formula.binding import Scope
from lci.formula.dialects import DISPLAY, EXCEL, ILCD, JAVASCRIPT, LCI, OPENLCA, Dialect, to_text
from lci.formula.evaluation import (
    Array,
    Evaluator,
    UndefinedError,
    Value,
    evaluate,
    evaluator,
    strict_arithmetic,
)
from lci.formula.lookups import without_lookups
from lci.formula.operations import RESERVED
from lci.formula.parser import NAME, AmbiguousPowerError, parse, plain_name
from lci.formula.tree import (
    Call,
    Choice,
    Factor,
    Name,
    Node,
    Number,
    Quantity,
    RowValue,
    TableValue,
    call,
    names,
    outcomes,
    rewrite,
    rewrite_calls,
    substitute,
    walk,
)

__all__ = [
    "DISPLAY",
    "EXCEL",
    "ILCD",
    "JAVASCRIPT",
    "LCI",
    "NAME",
    "OPENLCA",
    "RESERVED",
    "AmbiguousPowerError",
    "Array",
    "Call",
    "Choice",
    "Dialect",
    "Evaluator",
    "Factor",
    "Name",
    "Node",
    "Number",
    "Quantity",
    "RowValue",
    "Scope",
    "TableValue",
    "UndefinedError",
    "Value",
    "call",
    "evaluate",
    "evaluator",
    "names",
    "outcomes",
    "parse",
    "plain_name",
    "rewrite",
    "rewrite_calls",
    "strict_arithmetic",
    "substitute",
    "to_text",
    "walk",
    "without_lookups",
]
