"""An Excel formula as lci's operations on bare numbers. A DataError says why one cannot be carried."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fnmatch import fnmatchcase
from functools import partial, reduce
from itertools import product

from lci.errors import DataError
from lci.formula import Node, Number, call
from lci.formula.products import factors_of, without_ones
from lci.numerals import is_number, parse_number
from lci.phrases import quoted
from lci.tables import Cells, Place
from lci.tables.excel_formula import COMPARISONS, Expression, Function
from lci.tables.ranges import where
from lci.units import UnitSystem
from lci.workbooks.conditions import FALSE, TRUE, Text, either, failing, folded, joined, negated
from lci.workbooks.excel_functions import spelt_out
from lci.workbooks.lookups import LOOKUPS, Joined, Key, Lookups, Words, is_lookup, merit, splits
from lci.workbooks.switches import NotFoundError, Switch
from lci.workbooks.traced import TracedCells

_OPERATORS = {**{sign: sign for sign in "+-*/^"}, "POWER": "^"}
_SAME_NAME = ("abs", "sqrt", "exp", "ln", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh")
_OF_ONE = {name.upper(): name for name in _SAME_NAME}
_OF_ONE |= {"NEGATE": "negate", "INT": "floor", "TRUNC": "int", "LOG": "log", "LOG10": "log"}
_TOTALS = {"SUM": "sum", "AVERAGE": "avg", "MIN": "min", "MAX": "max", "PRODUCT": "*"}
_SUBTOTALS = {1: "AVERAGE", 2: "COUNT", 4: "MAX", 5: "MIN", 6: "PRODUCT", 9: "SUM"}
_TESTS = ("AND", "OR", "NOT", "ISNUMBER", "ISBLANK", "ISTEXT", *COMPARISONS)
_CELL_BY_CELL = (*_OPERATORS, *_OF_ONE, *COMPARISONS, "IF", "ROUND", "meets")
_SIGN = re.compile("<>|<=|>=|<|>|=")
_WILDCARD = re.compile("[*?~]")
_EXCEL_UNITS = {"lbm": "lb", "ozm": "oz", "ton": "short_ton", "C": "degC", "F": "degF", "mn": "min"}
_TERMS_IN_ONE_FORMULA = 50
_LONGEST_TRAIL = 50  # of cells that only repeat another


class Arithmetic:
    """Translates the formula of the cell `home`."""

    def __init__(self, cells: TracedCells, home: Place) -> None:
        self.cells = cells
        self.home = home
        self.lookups = Lookups(cells, self)

    def number(self, expression: Expression) -> Node:
        match expression:
            case Cells():
                return self.cells.number(self.single(expression))
            case Function():
                return self.function(expression)
            case str() if not is_number(expression):
                raise DataError(f"it calculates with the text {quoted(expression)}")
            case str():
                return Number(parse_number(expression))
        return Number(float(expression or 0))

    def single(self, cells: Cells) -> Place:
        """A range in place of a cell stands for its cell in the formula's own row or column."""
        (height, width), (_, row, column) = cells.shape, self.home
        if (height, width) == (1, 1):
            return cells.first
        if width == 1 and row in cells.area.rows:
            return cells.sheet, row, cells.area.left
        if height == 1 and column in cells.area.columns:
            return cells.sheet, cells.area.top, column
        raise DataError(f"it uses the range {cells} where one cell belongs")

    def constant(self, expression: Expression) -> float:
        if (value := folded(self.number(expression))) is None:
            raise DataError("the way that it looks up depends on a cell")
        return value

    def function(self, function: Function) -> Node:
        name, arguments = function.name, function.arguments
        count = len(arguments)
        if name in _OPERATORS and count == 2:
            return call(_OPERATORS[name], *map(self.number, arguments))
        if name in _OF_ONE and count == 1:
            return call(_OF_ONE[name], self.number(arguments[0]))
        if name in (*_TESTS, "meets"):
            return either(self.condition(function), Number(1), Number(0))
        if name in _TOTALS:
            terms = [term for argument in arguments for term in self.terms(argument, name)]
            return self.total(_TOTALS[name], terms)
        if name == "MATCH" or is_lookup(function):
            return self.lookups.number(function)
        match name, arguments:
            case "IF", (test, then):
                return self.first_that_holds([test, then, True, False])
            case "IF", (test, then, otherwise):
                return self.first_that_holds([test, then, True, otherwise])
            case "IFS", (_, _, *_) if count % 2 == 0:
                return self.first_that_holds(arguments)
            case "SWITCH", (key, _, _, *_):
                pairs = zip(arguments[1::2], arguments[2::2], strict=False)
                cases = [part for case, result in pairs for part in (Function("=", (key, case)), result)]
                return self.first_that_holds(cases if count % 2 else [*cases, True, arguments[-1]])
            case "CHOOSE", (index, _, *_):
                position = self.lookups.position(index)
                return self.lookups.pick(position, count - 1, lambda number: self.result(arguments[number]))
            case "IFERROR" | "IFNA", (attempt, fallback):
                return self.unless_it_fails(attempt, fallback, is_strict=name == "IFERROR")
            case "SUMPRODUCT", (_, *_):
                return self.sum_of_products(arguments)
            case "SUMIF", (cells, criterion, *amounts) if count < 4:
                return self.sum_where([cells, criterion], *amounts or [cells])
            case "SUMIFS", (cells, _, _, *_) if count % 2:
                return self.sum_where(arguments[1:], cells)
            case "COUNTIF" | "COUNTIFS", (_, _, *_) if count % 2 == 0:
                return self.sum_where(arguments)
            case "SUBTOTAL", (float(code), *ranges) if code % 100 in _SUBTOTALS:
                shown = (cell for cells in ranges for cell in self.subtotalled(cells, code))
                return self.function(Function(_SUBTOTALS[int(code % 100)], tuple(shown)))
            case "COUNT", _:
                return Number(sum(len(self.terms(argument, name)) for argument in arguments))
            case "CONVERT", (value, *units) if count == 3:
                source, target = (_EXCEL_UNITS.get(unit, unit) for unit in map(self.fixed_text, units))
                conversion = UnitSystem().conversion(source, target)
                scaled = call("*", self.number(value), Number(conversion.scale))
                return call("+", scaled, Number(conversion.offset)) if conversion.offset else scaled
            case "N" | "VALUE", (value,):
                return self.number(value)
            case "PI", ():
                return call("pi")
            case "&", _:
                raise DataError("it joins texts")
        if (template := spelt_out(name, count)) is None:
            raise DataError(f"lci has no function like {name}")
        return template(*map(self.number, arguments))

    def result(self, expression: Expression) -> Node:
        """A branch. Text such as "" counts as 0, as it does in a sum; anywhere else Excel gives an error."""
        if isinstance(expression, str) and not is_number(expression):
            return Text(0)
        return self.number(expression)

    def first_that_holds(self, parts: Sequence[Expression]) -> Node:
        """Of conditions and results in turn. Where Excel gives #N/A, `choose` has no option and fails too."""
        cases: list[tuple[Node, Node | None]] = []
        for test, result in zip(parts[::2], parts[1::2], strict=True):
            if (condition := self.condition(test)) != FALSE:
                cases.append((condition, None if result == Function("NA") else self.result(result)))
            if condition == TRUE:
                break
        tree: Node | None = None
        for condition, node in reversed(cases):
            if condition == TRUE:
                tree = node
            elif node and tree:
                tree = call("if", condition, node, tree)
            elif kept := node or tree:
                holds = condition if node else call("not", condition)
                tree = call("choose", either(holds, Number(1), Number(0)), kept)
        if tree is None:
            raise NotFoundError("it gives #N/A")
        return tree

    def subtotalled(self, cells: Expression, code: float) -> Iterator[Cells]:
        """SUBTOTAL leaves out other subtotals and filtered rows, and from code 101 on all hidden rows."""
        if not isinstance(cells, Cells):
            raise DataError("it takes the SUBTOTAL of something other than a fixed range of cells")
        sheet = self.cells.book.sheets[cells.sheet]
        for place in cells.places():
            is_hidden = place[1] in sheet.hidden_rows and (code > 100 or bool(sheet.filtered))
            if is_hidden and code < 100 and not any(place[1] in area.rows for area in sheet.filtered):
                raise DataError(
                    f"{where(place)} is hidden, but not by the filter on its sheet. Show that row"
                )
            if not (is_hidden or self.cells.book.calls(place, "SUBTOTAL")):
                yield Cells.at(place)

    def unless_it_fails(self, attempt: Expression, fallback: Expression, *, is_strict: bool) -> Node:
        """Takes the fallback where a divisor is zero or a look-up misses. Any other failure is an error."""
        try:
            tree = self.number(attempt)
        except NotFoundError:
            return self.result(fallback)
        fails = failing(tree, partial(self.misses, is_strict), is_strict, is_operand=False)
        return tree if fails == FALSE else either(fails, self.result(fallback), tree)

    def misses(self, is_strict: bool, name: str, is_operand: bool) -> Node:
        """When a name fails: a table's column, or a formula that rests on one or can give text."""
        traced, known = self.cells.parameters.get(name), self.cells.failures
        if traced is None or traced.switch or (self.cells.book.is_typed(traced.place) and not traced.is_part):
            return self.cells.misses(name, is_operand)
        if (case := (name, is_strict, is_operand)) not in known:
            fails: Node = FALSE
            with suppress(DataError):  # that cell has an open point of its own
                own = Arithmetic(self.cells, traced.place)
                tree = traced.tree or own.number(self.cells.book.formula(traced.place))
                fails = failing(tree, partial(self.misses, is_strict), is_strict, is_operand, is_own=False)
            known[case] = fails
        return known[case]

    def condition(self, expression: Expression) -> Node:
        match expression:
            case Function(sign, (left, right)) if sign in COMPARISONS:
                return self.comparison(sign, left, right)
            case Function("meets", (str(sign), value, wanted)):
                return self.meets(sign, value, self.key(wanted))
            case Function("AND" | "OR" as name, (_, *_) as tests):
                spread = [part for test in tests for part in self.elements(test) if part is not None]
                return joined(name.lower(), list(map(self.condition, spread)))
            case Function("NOT", (test,)):
                return negated(self.condition(test))
            case Function("ISNUMBER" | "ISBLANK" | "ISTEXT" as name, (Cells() as cells,)):
                return self.kind_is(name, self.single(cells))
            case Function(name) if name in _TESTS:
                raise DataError(f"{name} is not followed with these arguments")
        return self.comparison("<>", self.number(expression), Number(0))

    def kind_is(self, test: str, place: Place) -> Node:
        cell = self.cells.book.cell(place)
        if not (self.cells.book.is_typed(place) or self.cells.known(place)):
            raise DataError(f"it asks {test} of the formula in {where(place)}")
        kind = "ISNUMBER" if self.cells.holds_number(place) else "ISTEXT" if cell else "ISBLANK"
        return TRUE if kind == test else FALSE

    def comparison(self, sign: str, *sides: Expression | Key) -> Node:
        for index, side in enumerate(sides):
            if not (isinstance(side, Cells) and self.cells.may_be_text(self.single(side))):
                continue
            match self.behind(side, "IF"):
                case Function("IF", (test, then, otherwise)) if then != otherwise:
                    cases = {then: (holds := self.condition(test)), otherwise: negated(holds)}
                    tests = (
                        self.comparison(sign, *sides[:index], case, *sides[index + 1 :]) for case in cases
                    )
                    return joined(
                        "or", [joined("and", pair) for pair in zip(cases.values(), tests, strict=True)]
                    )
            raise DataError(f"it compares {where(self.single(side))}, which gives a number or text")
        left, right = (
            side if isinstance(side, Node | Switch | Words | tuple) else self.key(side) for side in sides
        )
        if isinstance(left, Node) and isinstance(right, Node):
            tree = call(sign, left, right)
            return tree if (value := folded(tree)) is None else TRUE if value else FALSE
        if sign not in ("=", "<>"):
            if isinstance(left, Node) == isinstance(right, Node):
                raise DataError("it compares texts by their order")
            return TRUE if isinstance(left, Node) == ("<" in sign) else FALSE  # text comes after numbers
        if isinstance(left, str):
            left, right, sides = right, left, sides[::-1]
        if not isinstance(right, str) and not (isinstance(left, Node) or isinstance(right, Node)):
            raise DataError("it compares two cells that hold text")
        same = self.is_text(left, right, sides[0]) if isinstance(right, str) else FALSE
        return same if sign == "=" else negated(same)

    def is_text(self, key: Key, text: str, written: Expression | Key) -> Node:
        if isinstance(key, str):
            return TRUE if key.casefold() == text.casefold() else FALSE
        if isinstance(key, tuple):
            return self.is_joined(key, text, must_be_clear=True)
        if isinstance(key, Switch):
            return key.equals(text) if text.strip() else FALSE
        if isinstance(key, Words):
            hits = {choice: float(own.casefold() == text.casefold()) for choice, own in key.texts.items()}
            return call("=", self.cells.column(key.switch, hits, None), Number(1))
        cell = self.cells.book.cell(self.single(written)) if isinstance(written, Cells) else written
        return TRUE if not text and cell is None else FALSE

    def is_joined(self, key: Joined, text: str, *, must_be_clear: bool) -> Node:
        ways = sorted(splits(key, text), key=lambda pieces: merit(key, pieces), reverse=True)
        is_unclear = ways[1:] and merit(key, ways[0]) == merit(key, ways[1])
        if is_unclear and must_be_clear:
            raise DataError(f"{quoted(text)} can be joined in several ways. Put a sign between the parts")
        if is_unclear or not ways:
            return FALSE
        pairs = zip(key, ways[0], strict=True)
        sides = [(part, parse_number(piece) if isinstance(part, Node) else piece) for part, piece in pairs]
        return joined("and", [self.comparison("=", *pair) for pair in sides])

    def parts(self, expression: Expression) -> list[Expression]:
        """What is joined into one text."""
        source = self.behind(expression, "&", "CONCATENATE")
        if isinstance(source, Function) and source.name in ("&", "CONCATENATE") and source.arguments:
            return [part for argument in source.arguments for part in self.parts(argument)]
        return [expression]

    def fixed_text(self, expression: Expression) -> str:
        """Text that lci cannot vary, such as a unit or a pattern, as the workbook stores it."""
        parts = self.parts(expression)
        if not all(isinstance(part, str | Cells) for part in parts):
            raise DataError("it uses text that is worked out")
        return "".join(
            self.cells.fixed_text(self.single(p)) if isinstance(p, Cells) else str(p) for p in parts
        )

    def behind(self, expression: Expression, *functions: str) -> Expression:
        """What a cell stands for, if its formula only repeats another cell or is one of these functions."""
        for _ in range(_LONGEST_TRAIL):
            if not isinstance(expression, Cells):
                break
            place = self.single(expression)
            cell = self.cells.book.cell(place)
            if not (cell and cell.formula) or self.cells.known(place):
                break
            try:
                inner = self.cells.book.formula(place)
            except DataError:
                break
            is_repeat = isinstance(inner, Cells) and inner.shape == (1, 1)
            if not (is_repeat or (isinstance(inner, Function) and inner.name in functions)):
                break
            expression = inner
        return expression

    def key(self, expression: Expression, numbers: Sequence[float] = ()) -> Key:
        """What is compared or looked up. A typed number that is among `numbers` becomes a switch."""
        if isinstance(expression, str):
            return expression
        if (parts := self.parts(expression))[1:]:
            keys = [self.key(part) for part in parts]
            if all(isinstance(key, str) for key in keys):
                return "".join(map(str, keys))
            if len(plain := tuple(key for key in keys if not isinstance(key, Words | tuple))) < len(keys):
                raise DataError("it joins text that it looks up")
            return plain
        source = self.behind(expression, *LOOKUPS)
        key_node: Key | None = None
        if isinstance(source, Cells):
            key_node = self.cells.key(self.single(source), self.home, numbers)
        elif isinstance(source, Function) and is_lookup(source):
            with suppress(DataError):  # the number that it gives may still be kept
                key_node = self.lookups.text(source)
        place = self.single(expression) if isinstance(expression, Cells) else None
        if key_node is None and place and self.cells.holds_label(place):
            raise DataError(f"it uses {where(place)}, which is no number and cannot be a switch")
        return self.number(expression) if key_node is None else key_node

    def terms(self, expression: Expression, function: str) -> list[Node]:
        """The numbers that an argument adds to a total. Empty cells and text in a range do not count."""
        if not isinstance(expression, Cells):
            if function != "SUM" and self.shape(expression) != (1, 1):
                raise DataError(f"it takes the {function} of a calculation on whole ranges")
            return list(map(self.result, self.elements(expression)))
        places = list(expression.places())
        if function != "SUM" and (doubtful := next(filter(self.cells.may_be_text, places), None)):
            raise DataError(f"{function} leaves out {where(doubtful)} whenever that gives text")
        return [self.cells.number(place) for place in places if self.cells.holds_number(place)]

    def total(self, operation: str, terms: list[Node]) -> Node:
        if operation != "avg" and len(terms) < 2:
            return terms[0] if terms else Number(0)
        if not terms:
            raise DataError("it takes the average of no numbers")
        if operation == "*":
            return reduce(lambda left, right: call("*", left, right), terms)
        if len(terms) <= _TERMS_IN_ONE_FORMULA:
            return call(operation, *terms)
        if operation == "avg":
            return call("/", self.total("sum", terms), Number(len(terms)))
        starts = range(0, len(terms), _TERMS_IN_ONE_FORMULA)
        parts = (self.total(operation, terms[start : start + _TERMS_IN_ONE_FORMULA]) for start in starts)
        return self.total(operation, [self.cells.part(part, self.home) for part in parts])

    def sum_of_products(self, arrays: Sequence[Expression]) -> Node:
        if len(set(map(self.shape, arrays))) > 1:
            raise DataError("the ranges of its SUMPRODUCT differ in size")
        height, width = self.shape(arrays[0])
        tests = [positions for array in arrays for positions in self.passing(array, (height, width))]
        terms = []
        for position in sorted(set.intersection(*tests)) if tests else range(1, height * width + 1):
            row = [self.element(array, *divmod(position - 1, width)) for array in arrays]
            if all(isinstance(part, Function | Cells | float) for part in row):
                term = reduce(lambda left, right: call("*", left, right), map(self.number, row))
                if (Number(0), 1) not in factors_of(term):  # as where a label differs
                    terms.append(without_ones(term))
        return self.total("sum", terms)

    def passing(self, factor: Expression, shape: tuple[int, int]) -> Iterator[set[int]]:
        """For each test of a range against fixed text in a product, the positions where it can hold."""
        match factor:
            case Function("*" | "NEGATE", factors):
                for inner in factors:
                    yield from self.passing(inner, shape)
            case Function("=", sides) | Function("meets", ("=" | "", *sides)) if shape != (1, 1):
                for cells, wanted in (sides, sides[::-1]):
                    fits = isinstance(cells, Cells) and (cells.shape, self.shape(wanted)) == (shape, (1, 1))
                    text = self.key(wanted) if fits else None
                    if isinstance(cells, Cells) and isinstance(text, str) and text.strip():
                        keys = self.cells.keys(cells)
                        if not (_WILDCARD.search(text) or is_number(text)):
                            yield {*keys.texts.get(text.casefold(), ()), *keys.open}

    def sum_where(self, criteria: Sequence[Expression], *amounts: Expression) -> Node:
        tests: list[Expression] = []
        for cells, criterion in zip(criteria[::2], criteria[1::2], strict=True):
            first, *rest = self.parts(criterion)
            keys = [self.key(part) for part in (first, *rest)]
            texts = [text for key in keys if isinstance(key, Switch) for text in key.spellings.values()]
            texts += [key for key in keys if isinstance(key, str)]
            if any(map(_WILDCARD.search, texts)) or (
                isinstance(keys[0], Switch) and any(map(_SIGN.match, texts))
            ):
                first, rest = self.fixed_text(criterion), []
            elif isinstance(keys[0], str):
                first = keys[0]
            sign = match[0] if isinstance(first, str) and (match := _SIGN.match(first)) else ""
            first = first.removeprefix(sign) if isinstance(first, str) else first
            wanted = Function("&", tuple(part for part in (first, *rest) if part != "") or ("",))
            tests.append(
                Function("meets", (sign, cells, wanted if wanted.arguments[1:] else wanted.arguments[0]))
            )
        return self.sum_of_products([*tests, *amounts])

    def meets(self, sign: str, value: Expression, wanted: Key) -> Node:
        """Whether a cell passes a criterion. An empty cell and text are no numbers, and not 0."""
        if isinstance(value, Cells) and not self.cells.holds_number(value.first):
            value = self.cells.fixed_text(value.first) or None
        wanted = Number(parse_number(wanted)) if isinstance(wanted, str) and is_number(wanted) else wanted
        if isinstance(value, Cells) and isinstance(wanted, Node):
            is_safe = self.comparison(sign or "=", 0.0, wanted) == (TRUE if sign == "<>" else FALSE)
            if is_safe or not self.cells.may_be_text(value.first):
                return self.comparison(sign or "=", self.number(value), wanted)
        if isinstance(value, Cells) and self.cells.may_be_text(value.first):
            raise DataError(f"its criterion tests {where(value.first)}, which gives a number or text")
        if isinstance(wanted, Node):
            is_same = isinstance(value, str) and is_number(value) and sign in ("", "=")
            same = self.comparison("=", self.number(value), wanted) if is_same else FALSE
        elif sign not in ("", "=", "<>"):
            raise DataError("it compares texts by their order")
        elif isinstance(value, str) and isinstance(wanted, str):
            pattern = re.sub(r"~([*?~])|(\[)", r"[\1\2]", wanted.casefold())
            same = TRUE if fnmatchcase(value.casefold(), pattern) else FALSE
        else:
            same = self.is_text(wanted, value or "", 0.0) if isinstance(value, str | None) else FALSE
        return negated(same) if sign == "<>" else same

    def shape(self, expression: Expression) -> tuple[int, int]:
        if isinstance(expression, Cells):
            return expression.shape
        if not (isinstance(expression, Function) and expression.name in _CELL_BY_CELL):
            return 1, 1
        shapes = [(1, 1), *map(self.shape, expression.arguments)]
        return max(height for height, _ in shapes), max(width for _, width in shapes)

    def elements(self, expression: Expression) -> list[Expression]:
        """A calculation on whole ranges as one calculation for each cell, row by row."""
        height, width = self.shape(expression)
        if (height, width) == (1, 1):
            return [expression]
        return [self.element(expression, *offset) for offset in product(range(height), range(width))]

    def element(self, expression: Expression, down: int, across: int) -> Expression:
        """Text in a range is a label, which stays as it is. An empty cell is None."""
        if isinstance(expression, Function) and expression.name in _CELL_BY_CELL:
            parts = (self.element(argument, down, across) for argument in expression.arguments)
            return Function(expression.name, tuple(parts))
        if not isinstance(expression, Cells) or expression.shape == (1, 1):
            return expression
        height, width = expression.shape
        place = expression.row(down + 1 if height > 1 else 1).column(across + 1 if width > 1 else 1).first
        cell = self.cells.book.cell(place)
        if self.cells.holds_number(place):
            return Cells.at(place)
        return cell.value if cell and isinstance(cell.value, bool) else self.cells.fixed_text(place) or None
