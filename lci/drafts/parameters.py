"""Foreign parameters and formulas in lci's terms, each checked against the value stored beside it."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from copy import deepcopy
from itertools import product

from lci.drafts.draft import Amount, Draft, Setting
from lci.drafts.names import Names, legal_name
from lci.engine.steps import Step, in_order
from lci.errors import DataError
from lci.formula import (
    AmbiguousPowerError,
    Call,
    Name,
    Node,
    Scope,
    call,
    evaluate,
    names,
    parse,
    rewrite_calls,
    substitute,
)
from lci.model import name_fault
from lci.notices import Notes
from lci.phrases import quoted

_TOLERANCE = 1e-9
_DECIMAL_COMMA = re.compile(r"(?<![\w.])([0-9]+),(?=[0-9])")
_WORD = re.compile(r"[\w$]+")


class _Namespace:
    """The names of one scope, as formulas write them, and what they are called in the process file."""

    def __init__(self, renamed: dict[str, str]) -> None:
        self.renamed = renamed
        odd = sorted((name for name in renamed if name and name_fault(name)), key=len, reverse=True)
        self._stand_ins = {name: f"_odd_name_{index}" for index, name in enumerate(odd)}
        self._odd = re.compile(rf"(?<![\w$.])(?:{'|'.join(map(re.escape, odd))})(?![\w$.])") if odd else None
        self._final = {self._stand_ins.get(name, name): new for name, new in renamed.items()}
        self._scope = Scope(self._final)

    def parsable(self, formula: str) -> str:
        if self._odd and self._odd.search(formula.lower()):
            return self._odd.sub(lambda match: self._stand_ins[match[0]], formula.lower())
        return formula

    def bind(self, tree: Node) -> Node:
        return substitute(self._scope.bind(tree), lambda name: Name(self._final[name]))


class Translation:
    """Works out a draft's parameters. `resolve` then gives the tree and value of any other amount."""

    def __init__(self, draft: Draft, notes: Notes) -> None:
        self._dialect_known = draft.dialect_known
        self._allows_gaps = draft.allows_gaps
        self._has_copy = bool(draft.stored_copy)
        self._recalculates = draft.recalculates
        self._notes = notes
        self.parameters: dict[str, Amount] = {}
        self.shared: list[str] = []  # the names of the global ones among them
        self.trees: dict[str, Node] = {}
        self.values: dict[str, float] = {}
        self._name_parameters(draft)
        self._work_out_parameters()

    def name(self, setting: Setting) -> str | None:
        """What the parameter that a scenario sets is called in the process file."""
        scope = self._global if setting.is_global else self._local
        name = scope.renamed.get(setting.name.strip().lower())
        return name if name in self.parameters else None

    def _name_parameters(self, draft: Draft) -> None:
        shared = _used_globals(draft)
        everything = [*draft.parameters, *shared]
        wanted = {parameter: parameter.full_name or parameter.name.strip() for parameter in everything}
        # A global one has first choice, as it must have one name in all processes.
        owners = {
            wanted[p].lower(): p for p in reversed([*shared, *draft.parameters]) if not name_fault(wanted[p])
        }
        spare = Names(owners)
        own: dict[str, str] = {}
        outer: dict[str, str] = {}
        for parameter in everything:
            written, name = parameter.name.strip(), wanted[parameter]
            if owners.get(name.lower()) is not parameter:
                name = spare.new(legal_name(name))
            scope = outer if parameter in shared else own
            if written.lower() in scope:
                self._notes.loss(
                    "A parameter's name repeats, so formulas use the first, and lci wrote the later {}. "
                    "Check that the first is the one meant.",
                    f"{written} as {name}",
                )
            elif name != (parameter.full_name or parameter.name):
                self._notes.advice(
                    "Some parameter names are not allowed in a process file, so lci wrote {}, in the "
                    "formulas too. Use the new names with --set.",
                    f"'{parameter.name}' as {name}",
                )
            if scope is outer:
                self.shared.append(name)
            scope.setdefault(written.lower(), name)
            self.parameters[name] = parameter
        self._local = _Namespace(outer | own)
        self._global = _Namespace(outer)
        self._namespaces = dict.fromkeys(shared, self._global)

    def _work_out_parameters(self) -> None:
        steps = {}
        for name, parameter in self.parameters.items():
            tree = None
            with suppress(DataError):  # reported by `resolve`
                tree = self._readings(parameter)[0] if parameter.formula else None
            steps[name] = Step(name, name, (), written=tree)
        for step in in_order(steps, (), lambda _: None):
            try:
                tree, self.values[step.key] = self.resolve(self.parameters[step.key], step.key)
            except DataError as error:
                if not self._allows_gaps:
                    raise
                self._notes.open_point(f"{error} That parameter is left out.")
                del self.parameters[step.key]
                continue
            if tree is not None:
                self.trees[step.key] = tree
        self.shared = [name for name in self.shared if name in self.parameters]

    def resolve(self, amount: Amount, label: str) -> tuple[Node | None, float]:
        """An amount's tree and value. If its formula fails, the stored value stands, as in openLCA."""
        if amount.formula:
            try:
                return self._recomputed(amount, label)
            except DataError as error:
                reason = error.problems[0].finding.rstrip(".")
                if amount.value is None:
                    raise DataError(
                        f"{label} has no stored value, and its formula fails: {reason}.",
                        cell=amount.cell or None,
                    ) from None
                self._notes.open_point(
                    f"{label} keeps its stored value, as its formula fails: {reason}.", amount.cell
                )
                lost = f"Its formula could not be used: {amount.formula}"
                amount.fields["description"] = f"{amount.fields.get('description', '')}\n{lost}".strip()
        if amount.value is None:
            raise DataError(f"{label} has no value that is a number.", cell=amount.cell or None)
        return None, amount.value

    def _recomputed(self, amount: Amount, label: str) -> tuple[Node, float]:
        trees = self._readings(amount)
        if lost := [name for name in names(trees[0]) if name not in self.parameters]:
            raise DataError(f"{lost[0]} has no value")
        if any(name not in self.values for name in names(trees[0])):
            raise DataError("the formulas go in a circle")
        results, failures = [], []
        for tree in trees:
            try:
                results.append((tree, float(evaluate(tree, self.values))))
            except DataError as error:
                failures.append(error)
        if not results:
            raise failures[0]
        stored = amount.value
        agreeing = [
            r for r in results if stored is not None and math.isclose(r[1], stored, rel_tol=_TOLERANCE)
        ]
        if len(trees) > 1 and 0 < len(agreeing) < len(trees):
            self._notes.advice(
                "Tools differ in how they read {}. lci took the reading that gives the stored value. "
                "Check that it is the one meant.",
                f"{label} {quoted(amount.formula)}",
            )
        elif len(trees) > 1:
            self._notes.open_point(
                f"Tools differ on the formula of {label}, {quoted(amount.formula)}. It is read by a guess, "
                "as the stored value does not decide.",
                amount.cell,
            )
        if stored is not None and not agreeing:
            finding = f"{label} is stored as {stored:.12g}, but its formula gives {results[0][1]:.12g}"
            if not self._recalculates:
                self._notes.open_point(f"{finding}. The formula is kept.", amount.cell)
            elif not self._has_copy:  # with which the edit behind it is named instead
                self._notes.amount(
                    "The package's stored values are out of date: {}. lci uses the formula, as openLCA "
                    "does. Check that the formula is right.",
                    finding,
                )
        return (agreeing or results)[0]

    def _readings(self, amount: Amount) -> list[Node]:
        """What a formula may mean, the likeliest first."""
        namespace = self._namespaces.get(amount, self._local)
        text = namespace.parsable(amount.formula)
        texts = [text] if self._dialect_known else dict.fromkeys([text, _DECIMAL_COMMA.sub(r"\1.", text)])
        trees: list[Node] = []
        failures = []
        for candidate in texts:
            try:
                trees += [namespace.bind(tree) for tree in self._parsed(candidate)]
            except DataError as error:
                failures.append(error)
        if not trees:
            raise failures[0]
        return list(dict.fromkeys(trees))

    def _parsed(self, text: str) -> Iterator[Node]:
        yield parse(text, strict=False)
        if self._dialect_known:
            return
        try:
            parse(text)
        except AmbiguousPowerError:
            # A sum of one term marks each pair of brackets that the author wrote.
            marked = re.sub(r"(\w?)\s*\(", lambda match: match[0] if match[1] else " sum(", text)
            for sign_last, from_right in product((True, False), repeat=2):
                tree = _regrouped(parse(marked, strict=False), sign_last, from_right)
                yield rewrite_calls(
                    tree, {"sum": lambda *terms: call("sum", *terms) if terms[1:] else terms[0]}
                )


def _used_globals(draft: Draft) -> list[Amount]:
    """The global parameters that a process reaches. Their formulas see only other global ones."""
    if not draft.global_parameters:
        return []
    own = {parameter.name.strip().lower() for parameter in draft.parameters}
    formulas = " ".join(amount.formula for amount in (*draft.parameters, *draft.flows, *draft.factors))
    reached = _named_in(formulas, (p for p in draft.global_parameters if p.name.strip().lower() not in own))
    settings = " ".join(s.name for scenario in draft.scenarios.values() for s in scenario if s.is_global)
    has_providers = any(flow.fields["kind"] != "elementary" and not flow.is_reference for flow in draft.flows)
    # A scenario may set one that only processes upstream use, even one that is hidden here.
    reached += [
        p
        for p in _named_in(settings, draft.global_parameters)
        if has_providers or p.name.strip().lower() not in own
    ]
    used: list[Amount] = []
    while reached := [parameter for parameter in dict.fromkeys(reached) if parameter not in used]:
        used += reached
        reached = _named_in(" ".join(parameter.formula for parameter in reached), draft.global_parameters)
    return deepcopy(used)  # other processes use them too


def _named_in(formulas: str, parameters: Iterable[Amount]) -> list[Amount]:
    text = formulas.lower()
    words = set(_WORD.findall(text))
    names_of = ((parameter, parameter.name.strip().lower()) for parameter in parameters)
    return [
        p for p, name in names_of if name in words or (name and not _WORD.fullmatch(name) and name in text)
    ]


def _regrouped(node: Node, sign_last: bool, from_right: bool) -> Node:
    """A tree read in openLCA's way, with `-a^b` as `-(a^b)` and `a^b^c` as `a^(b^c)` if asked."""
    if not isinstance(node, Call):
        return node
    chain: list[Node] = []
    base: Node = node
    while isinstance(base, Call) and base.operation == "^":
        base, exponent = base.arguments
        chain.insert(0, exponent)
    if not chain:
        return node.map(lambda argument: _regrouped(argument, sign_last, from_right))

    def power(first: Node, *rest: Node) -> Node:
        if not rest:
            return first
        if sign_last and isinstance(first, Call) and first.operation == "negate":
            return call("negate", power(first.arguments[0], *rest))
        return call("^", first, power(*rest)) if from_right else power(call("^", first, rest[0]), *rest[1:])

    return power(*(_regrouped(term, sign_last, from_right) for term in (base, *chain)))
