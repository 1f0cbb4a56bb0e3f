"""Text that is valid, but that many people mean otherwise."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping

from lci.engine.doubts.products import Subject
from lci.formula import Call, Choice, Name, Node, Number, Quantity, walk
from lci.formula.operations import ANY_NUMBER, OPERATIONS
from lci.model import Parameter
from lci.model.parameters import by_number
from lci.numerals import exact, is_number, parse_number
from lci.phrases import count

_COMMA_IN_DIGITS = re.compile(r"(?<![\w.])([0-9]+),([0-9]+)(?![\w])")


def split_number(text: str, tree: Node) -> str | None:
    """`min(n, 1,500)`, where the comma makes two arguments of what was meant as one number."""
    if any(isinstance(node, Call) and OPERATIONS[node.operation].arity == ANY_NUMBER for node in walk(tree)):
        for match in _COMMA_IN_DIGITS.finditer(text):
            if ", " in text or (len(match[2]) == 3 and match[1] != "0"):
                return (
                    f"'{match[0]}' is read as two arguments. If that is meant, put a space after the comma; "
                    "if not, write a decimal point and no thousands separator."
                )
    return None


def numbered_choices(tree: Node, parameters: Mapping[str, Parameter]) -> str | None:
    """`year > 2019`, where 2019 is the name of a choice, and the switch holds that choice's position."""
    for node in walk(tree):
        if not isinstance(node, Call) or any(isinstance(argument, Choice) for argument in node.arguments):
            continue
        operands = node.arguments[1:] if node.operation == "choose" else node.arguments
        for name in (operand.name for operand in operands if isinstance(operand, Name)):
            choices = parameters[name].choices if name in parameters else {}
            for choice, number in choices.items():
                if is_number(choice) and parse_number(choice) != number:
                    return (
                        f"{name} is a switch, so its choice '{choice}' counts as {number:g} here. Compare it "
                        f'as {name} = "{choice}", or give its table a column of the numbers.'
                    )
    return None


def rows_by_position(tree: Node, parameters: Mapping[str, Parameter]) -> str | None:
    """`choose(state, ...)` that does not fit its table, and `state = 2`. A new row shifts the others."""
    tables = {p.lookup.switch for p in parameters.values() if p.lookup}
    for node in (node for node in walk(tree) if isinstance(node, Call) and tables):
        for name in (a.name for a in node.arguments[:2] if isinstance(a, Name) and a.name in tables):
            rows, options = parameters[name].choices, len(node.arguments) - 1
            if node.operation == "choose" and node.arguments[0] == Name(name) and options != len(rows):
                return (
                    f"choose has {count(options, 'option')} for the {count(len(rows), 'row')} of {name}, and "
                    "takes them by position, so some may belong to another row. "
                    "Make them a column of the table."
                )
            numbers = [a.value for a in node.arguments if type(a) is Number]
            if (
                node.operation in ("=", "<>")
                and numbers
                and (doubt := by_number(name, rows, exact(numbers[0])))
            ):
                return doubt
    return None


def nanometres(unit: str | None) -> str | None:
    """`nm`, which in an inventory is more often a nautical mile, or a normal cubic metre."""
    if unit and (match := re.search(r"\bnm\b(\s*(\^|\*\*)\s*3)?", unit)):
        meant = "Nm3 for normal cubic metres" if match[1] else "nmi for nautical miles"
        return f"'nm' is read as nanometres. Write {meant}, or nanometre if that is meant."
    return None


def nanometres_in(subject: Subject) -> Iterator[str]:
    for node in walk(subject.term.written):
        if isinstance(node, Quantity) and (doubt := nanometres(node.unit)):
            yield doubt
