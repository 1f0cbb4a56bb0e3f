"""An Excel formula as lci's operations on bare numbers. A DataError says why one cannot be carried."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import reduce
from itertools import product

from lci.errors import DataError
from lci.formula import Node, Number, call, names
from lci.formula.products import factors_of, without_ones
from lci.numerals import exact, is_number, parse_number
from lci.phrases import quoted
from lci.tables import Cells, Place
from lci.tables.excel_formula import COMPARISONS, Expression, Function
from lci.tables.ranges import where
from lci.units import UnitSystem
from lci.workbooks.conditions import FALSE, TRUE, Text, either, failing, folded, joined, negated
from lci.workbooks.criteria import total_where
from lci.workbooks.excel_functions import spelt_out
from lci.workbooks.lookups import LOOKUPS, Lookups, is_lookup
from lci.workbooks.switches import NotFoundError, Switch
from lci.workbooks.texts import Joined, Key, Words
from lci.workbooks.traced import RESULTS, TracedCells

_OPERATORS = {**{sign: sign for sign in "+-*/^"}, "POWER": "^"}
_SAME_NAME = ("abs", "sqrt", "exp", "ln", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh")
_OF_ONE = {name.upper(): name for name in _SAME_NAME}
_OF_ONE |= {"NEGATE": "negate", "INT": "floor", "TRUNC": "int", "LOG": "log", "LOG10": "log"}
_TOTALS = {"SUM": "sum", "AVERAGE": "avg", "MIN": "min", "MAX": "max", "PRODUCT": "*"}
_SUBTOTALS = {1: "AVERAGE", 2: "COUNT", 4: "MAX", 5: "MIN", 6: "PRODUCT", 9: "SUM"}
_TESTS = ("AND", "OR", "NOT", "ISNUMBER", "ISBLANK", "ISTEXT", "ISERROR", "ISNA", *COMPARISONS)
_CELL_BY_CELL = (*_OPERATORS, *_OF_ONE, *COMPARISONS, "IF", "ROUND")
_JOINING = ("&", "CONCATENATE", "CONCAT")
_EXCEL_UNITS = {"lbm": "lb", "ozm": "oz", "ton": "short_ton", "C": "degC", "F": "degF", "mn": "min"}
_DEEPEST_FAILURE = 4  # formulas that IFERROR looks back through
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
        if name in _TESTS:
            return either(self.condition(function), Number(1), Number(0))
        if name in _TOTALS:
            terms = [term for argument in arguments for term in self.terms(argument, name)]
            return self.total(_TOTALS[name], terms)
        if (name == "MATCH" and arguments) or is_lookup(function):
            return self.for_each_result(
                arguments[0], lambda key: self.lookups.number(Function(name, (key, *arguments[1:])))
            )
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
                if (fails := self.fails(attempt, any_error=name == "IFERROR")) == FALSE:
                    return self.number(attempt)
                return either(
                    fails, self.result(fallback), Number(0) if fails == TRUE else self.result(attempt)
                )
            case "SUMPRODUCT", (_, *_):
                return self.sum_of_products(arguments)
            case "SUMIF" | "AVERAGEIF", (cells, criterion, *amounts) if count < 4:
                return self.function(
                    Function(f"{name}S", (amounts[0] if amounts else cells, cells, criterion))
                )
            case "SUMIFS" | "AVERAGEIFS", (cells, _, _, *_) if count % 2:
                total = total_where(self, cells, arguments[1:], count=False)
                return (
                    total
                    if name == "SUMIFS"
                    else call("/", total, total_where(self, cells, arguments[1:], count=True))
                )
            case "COUNTIF" | "COUNTIFS", (_, _, *_):
                return total_where(self, None, arguments, count=True)
            case "SUBTOTAL", (float(code), *ranges) if code % 100 in _SUBTOTALS:
                shown = [
                    cell for cells in ranges for cell in self.subtotalled(cells, skips_hidden=code > 100)
                ]
                return self.function(Function(_SUBTOTALS[int(code % 100)], tuple(shown)))
            case "COUNT", _:
                return Number(sum(len(self.terms(argument, name)) for argument in arguments))
            case "CONVERT", (value, _, _):
                source, target = (
                    _EXCEL_UNITS.get(unit, unit) for unit in map(self.fixed_text, arguments[1:])
                )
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

    def subtotalled(self, cells: Expression, *, skips_hidden: bool) -> Iterator[Cells]:
        """SUBTOTAL leaves out other subtotals, and the rows that a filter hides."""
        if not isinstance(cells, Cells):
            raise DataError("it takes the SUBTOTAL of something other than a fixed range of cells")
        sheet = self.cells.book.sheets[cells.sheet]
        is_filtered = sheet.is_filtered or any(table.is_filtered for table in sheet.tables)
        hidden = sheet.hidden_rows if skips_hidden or is_filtered else ()
        places = (at for at in cells.places() if at[1] not in hidden)
        return (Cells.at(at) for at in places if not self.cells.book.calls(at, "SUBTOTAL"))

    def fails(
        self, attempt: Expression, *, any_error: bool, is_operand: bool = False, depth: int = 0
    ) -> Node:
        """When a look-up misses or, with `any_error`, a divisor is zero or an operand is text."""

        def name_fails(name: str, is_operand: bool) -> Node:
            traced, known = self.cells.parameters.get(name), self.cells.worked_out
            if traced is None or traced.switch:
                return self.cells.misses(traced, is_operand) if traced else FALSE
            if traced.is_part or depth == _DEEPEST_FAILURE or self.cells.book.is_typed(traced.place):
                return FALSE
            if (question := (name, any_error, is_operand, depth)) not in known:
                known[question] = FALSE
                with suppress(DataError):  # that cell has an open point of its own
                    other, formula = (
                        Arithmetic(self.cells, traced.place),
                        self.cells.book.formula(traced.place),
                    )
                    known[question] = other.fails(
                        formula, any_error=any_error, is_operand=is_operand, depth=depth + 1
                    )
            condition: Node = known[question]
            return condition

        try:
            return failing(self.result(attempt), name_fails, any_error, is_operand)
        except NotFoundError:
            return TRUE

    def for_each_result(self, expression: Expression, use: Callable[[Expression], Node]) -> Node:
        """`use` of an expression. Where that is an IF or the like with text among its results, of each."""
        is_one = not isinstance(expression, Cells) or expression.shape == (1, 1)
        source = (
            self.behind(expression, *RESULTS) if is_one and self.cells.can_give_text(expression) else None
        )
        match source:
            case Function("IF", (test, then, otherwise)):
                condition = self.condition(test)
            case Function("IFERROR" | "IFNA" as name, (otherwise, then)):
                condition = self.fails(otherwise, any_error=name == "IFERROR")
            case Function(name) if name in RESULTS:
                raise DataError(f"it asks what text {name} gives")
            case _:
                return use(expression)
        if condition in (TRUE, FALSE):
            return self.for_each_result(then if condition == TRUE else otherwise, use)
        return either(condition, self.for_each_result(then, use), self.for_each_result(otherwise, use))

    def condition(self, expression: Expression) -> Node:
        match expression:
            case Function(sign, (left, right)) if sign in COMPARISONS:
                return self.for_each_result(
                    left,
                    lambda one: self.for_each_result(right, lambda other: self.comparison(sign, one, other)),
                )
            case Function("ISERROR" | "ISNA" as name, (attempt,)):
                return self.fails(attempt, any_error=name == "ISERROR")
            case Function("AND" | "OR" as name, (_, *_) as tests):
                spread = [part for test in tests for part in self.elements(test) if part is not None]
                return joined(name.lower(), list(map(self.condition, spread)))
            case Function("NOT", (test,)):
                return negated(self.condition(test))
            case Function("ISNUMBER" | "ISBLANK" | "ISTEXT" as name, (Cells() as cells,)):
                return self.for_each_result(cells, lambda value: self.kind_is(name, value))
            case Function(name) if name in _TESTS:
                raise DataError(f"{name} is not followed with these arguments")
        return self.comparison("<>", self.number(expression), Number(0))

    def kind_is(self, test: str, value: Expression) -> Node:
        kind = "ISTEXT" if isinstance(value, str) else "ISNUMBER"
        if isinstance(source := self.behind(value, *LOOKUPS, "MATCH"), Function) and source.name in (
            *LOOKUPS,
            "MATCH",
        ):
            raise DataError(f"it asks {test} of a look-up")
        if isinstance(value, Cells) and not self.cells.holds_number(place := self.single(value)):
            kind = "ISTEXT" if self.cells.book.cell(place) else "ISBLANK"
        return TRUE if kind == test else FALSE

    def comparison(self, sign: str, *sides: Expression | Node) -> Node:
        left, right = (side if isinstance(side, Node) else self.key(side) for side in sides)
        if isinstance(left, Node) != isinstance(right, Node):
            number = sides[isinstance(right, Node)]
            is_empty = number is None or (
                isinstance(number, Cells) and not self.cells.book.cell(self.single(number))
            )
            if is_empty:
                left, right = ("", right) if isinstance(left, Node) else (left, "")
            else:  # to Excel, any text is greater than any number
                left, right = (Number(not isinstance(side, Node)) for side in (left, right))
        if isinstance(left, Node) and isinstance(right, Node):
            tree = call(sign, left, right)
            return tree if (value := folded(tree)) is None else TRUE if value else FALSE
        if sign not in ("=", "<>"):
            raise DataError("it compares texts by their order")
        if isinstance(left, str):
            left, right = right, left
        if not isinstance(right, str):
            raise DataError("it compares two cells that hold text")
        return self.is_text(left, right) if sign == "=" else negated(self.is_text(left, right))

    def is_text(self, key: Key, text: str) -> Node:
        if isinstance(key, str):
            return TRUE if key.casefold() == text.casefold() else FALSE
        if isinstance(key, Switch):
            return key.equals(text) if text.strip() else FALSE
        if isinstance(key, Words):
            hits = {choice: float(own.casefold() == text.casefold()) for choice, own in key.texts.items()}
            return call("=", self.cells.column(key.switch, hits, None), Number(1))
        if isinstance(key, Joined):
            pieces = key.pieces(text)
            return joined("and", list(map(self.is_text, key.parts, pieces))) if pieces else FALSE
        return call("=", key, Number(parse_number(text)))

    def parts(self, expression: Expression) -> list[Key]:
        """What is joined into one text. A cell on its own stays a number, also if it is empty."""
        source = self.behind(expression, *_JOINING)
        if not (isinstance(source, Function) and source.name in _JOINING and source.arguments):
            if self.cells.can_give_text(source) and isinstance(self.behind(source, *RESULTS), Function):
                raise DataError("it uses text that is worked out")
            return [self.key(expression)]
        parts: list[Key] = []
        for argument in source.arguments:
            if isinstance(argument, Cells) and argument.shape != (1, 1):
                raise DataError("it joins whole ranges")
            is_empty = isinstance(argument, Cells) and not self.cells.book.cell(argument.first)
            parts += [""] if is_empty else self.parts(argument)
        return [exact(folded(p) or 0) if isinstance(p, Node) and not names(p) else p for p in parts]

    def join(self, parts: Sequence[Key]) -> Key:
        if len(texts := [part for part in parts if isinstance(part, str)]) == len(parts):
            return "".join(texts)
        filled = tuple(part for part in parts if part != "")
        return Joined(filled) if filled[1:] else filled[0]

    def fixed_text(self, expression: Expression) -> str:
        """Text that lci cannot vary, such as a unit or a pattern, as the workbook stores it."""
        if isinstance(expression, Function) and expression.name in _JOINING:
            return "".join(map(self.fixed_text, expression.arguments))
        if isinstance(expression, Cells):
            self.cells.take_as_fixed(Cells.at(place := self.single(expression)), self.home)
            return self.cells.book.text(place)
        if not isinstance(expression, str):
            raise DataError("it uses text that is worked out")
        return expression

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
        source = self.behind(expression, *LOOKUPS, *_JOINING)
        key_node: Key | None = None
        if isinstance(source, Function) and source.name in _JOINING and source.arguments:
            key_node = self.join(self.parts(source))
            return Joined((key_node,)) if isinstance(key_node, Node) else key_node
        if isinstance(source, Cells):
            key_node = self.cells.key(self.single(source), self.home, numbers)
        elif isinstance(source, Function) and is_lookup(source):
            with suppress(DataError):  # the number that it gives may still be kept
                key_node = self.lookups.text(source)
        if (
            key_node is None
            and isinstance(expression, Cells)
            and self.cells.holds_label(self.single(expression))
        ):
            raise DataError(
                f"it uses {where(self.single(expression))}, which is no number and cannot be a switch"
            )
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
            case Function("=", sides) if shape != (1, 1):
                for cells, wanted in (sides, sides[::-1]):
                    fits = isinstance(cells, Cells) and (cells.shape, self.shape(wanted)) == (shape, (1, 1))
                    text = self.key(wanted) if fits else None
                    if isinstance(cells, Cells) and isinstance(text, str) and text.strip():
                        self.cells.take_labels_as_fixed(cells, self.home)
                        keys = self.cells.keys(cells)
                        yield {*keys.texts.get(text.casefold(), ()), *keys.open}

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
        if self.cells.holds_number(place) or self.cells.may_vary(place):
            return Cells.at(place)
        self.cells.take_as_fixed(Cells.at(place), self.home)
        return (
            None
            if cell is None
            else cell.value
            if isinstance(cell.value, bool)
            else self.cells.book.text(place)
        )
