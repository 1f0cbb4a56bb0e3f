"""Merging a stored copy with the package around it. Whatever was edited in the other tool wins."""

from __future__ import annotations

import json
import math
from contextlib import suppress
from copy import deepcopy

from lci.drafts.draft import Draft
from lci.drafts.edits import REMOVE, Edit, Edits
from lci.drafts.quotes import prose_holders
from lci.drafts.repairs import laid_out, process_of, settable, with_open_points
from lci.drafts.scaling import rescaled, scaled, times
from lci.drafts.stale_values import left_behind, uncovered
from lci.engine import CompiledProcess, compile_process
from lci.errors import DataError
from lci.exchange.stored_copy import StoredCopy, fingerprints, read_copy
from lci.formula import LCI, Call, evaluate, names, parse, to_text
from lci.model import Process, is_of_supplier, literal_prose, process_from_data
from lci.notices import Notes, as_open_point
from lci.numerals import exact, rounded
from lci.phrases import quoted
from lci.plain_data import Data

_IDENTITY = ("flow", "category", "id", "kind")
_FRAME = ("unit", "direction", "avoided", "is_reference")  # what a flow's amount is relative to
_ROUNDED_SHARE = 1e-4  # ILCD holds a percentage with few digits
_QUANTITY = ("value", "amount", "uncertainty")


def restored(draft: Draft, theirs: Data, notes: Notes) -> Process:
    """The process that a package holds, with as much of the stored copy as still agrees with it."""
    plain = process_of(draft, notes, theirs)
    if copy := read_copy(draft.stored_copy):
        # The copy comes from outside, so its parts may have any shape.
        with suppress(DataError, LookupError, TypeError, AttributeError, ValueError, ArithmeticError):
            merge = _Merge(copy, theirs, plain, notes, draft)
            process = merge.process()
            if merge.edited:
                _report_consequences(process_from_data(laid_out(copy.process)), process, plain, notes)
            return process
    if draft.stored_copy:
        notes.loss(
            "The copy of the process file inside the package cannot be used, so lci read the package's "
            "own fields. If you have the original file, compare the two with 'lci diff'."
        )
    return plain


def _report_consequences(exported: Process, edited: Process, plain: Process, notes: Notes) -> None:
    before, after = compile_process(exported), compile_process(edited)
    for variable in uncovered(before, after):
        notes.amount(
            "The edited value of {} lies outside its distribution, which 'lci simulate' still draws "
            "from. Update the distribution.",
            variable.step.label,
        )
    for flow in left_behind(before, after):
        notes.amount(
            "The reference amount was edited, but the amount of {} did not follow. Check whether it should.",
            quoted(flow.info.name),
        )
    method = exported.allocation.method
    if _follows_inputs(before) and after.shares.method and not _follows_inputs(after):
        notes.amount(
            "The allocation by {} now has the package's fixed factors, which do not follow the "
            "parameters. Check them under allocation:.",
            method or "",
        )
    ours, theirs = (
        c.shares.factor(c.shares.products[0], c.defaults) for c in (after, compile_process(plain))
    )
    if ours and theirs and not math.isclose(ours, theirs, abs_tol=_ROUNDED_SHARE):
        notes.amount(
            "The allocation factor follows the edits in lci, but stays fixed in the package: {}. Export "
            "again to bring the other tool up to date.",
            f"{rounded(ours)} against {rounded(theirs)}",
        )


def _follows_inputs(compiled: CompiledProcess) -> bool:
    shares = [key for key in compiled.steps if key.startswith("share ")]
    return not compiled.upstream_of(shares).isdisjoint(compiled.variables)


def _put(data: Data, key: str, value: object) -> None:
    if value is None:
        data.pop(key, None)
    else:
        data[key] = value


class _Merge:
    def __init__(self, copy: StoredCopy, theirs: Data, plain: Process, notes: Notes, draft: Draft) -> None:
        self.copy = copy
        self.theirs = theirs
        self.plain = plain
        self.warnings = draft.warnings
        self.has_other_settings = draft.has_system and not set(copy.settled) <= set(notes.open_points)
        self.notes = notes
        before = {tuple(json.loads(path)): mark for path, mark in copy.fingerprints.items()}
        now = fingerprints(theirs)
        self.exported = {path[1] for path in before if path[0] == "parameters"}
        self.edited = {path for path in before | now if before.get(path) != now.get(path)}
        if copy.process.get("allocation", {}).get("method") and ("allocation",) not in before:
            # lci 0.1 could not read back its factors for a product that is listed twice.
            self.edited = {path for path in self.edited if path[-1] not in ("allocation", "causal")}
        if not draft.has_system:
            self.edited = {path for path in self.edited if path[0] != "scenarios"}

    def process(self) -> Process:
        if self.has_other_settings:
            self.notes.open_point(
                "What a scenario sets in suppliers was edited since the export, but stays as exported here."
            )
        for subject in self.edits():
            self.notes.advice(
                "The import keeps the edits made to {} since lci exported the process. To see their "
                "effect, compare with your original file using 'lci diff'.",
                subject,
            )
        if self.keeps_arithmetic():
            with suppress(DataError):
                return self.within_constraints(self.with_units(self.base(is_live=True)))
            with suppress(DataError):
                process = self.within_constraints(self.with_units(self.base(is_live=False)))
                self.notes.loss(
                    "Values that the documentation quotes are now plain text, as what they quote has "
                    "changed. Check that the text still holds."
                )
                return process
        data = settable(self.without_units(self.base(is_live=False)))
        process = self.checked(with_open_points(data, self.standing_warnings()))
        self.notes.loss(
            "Formulas or units were edited since the export, so check_units is now false, quoted values "
            "are plain text, flow tables are spelt out and constraints are left out. To keep these, make "
            "the same edits in your original file instead."
        )
        return process

    def edits(self) -> list[str]:
        """The parameters, flows and other parts that were edited, each once."""
        flows = self.copy.process["flows"] | self.theirs["flows"]
        subjects = []
        for section, *rest in sorted(self.edited):
            if section == "flows":
                subjects.append(quoted(flows[rest[0]]["flow"]))
            else:
                subjects.append(rest[0] if section == "parameters" else section)
        return list(dict.fromkeys(subjects))

    def standing_warnings(self) -> list[str]:
        """The export's warnings on unedited formulas. Without units, lci would not find them again."""
        labels = {
            f"{flow['direction']} {quoted(flow['flow'])}"
            for number, flow in self.copy.process["flows"].items()
            if self.changed("flows", number, "formula")
        }
        labels |= {
            f"parameter '{name}'" for name in self.exported if self.changed("parameters", name, "formula")
        }
        return [as_open_point(warning) for warning in self.warnings if labels.isdisjoint(warning.subjects)]

    def within_constraints(self, data: Data) -> Process:
        """The process, with an open point in place of each constraint that an edited value breaks."""
        rules = {Edit({("constraints", n): rule}): rule for n, rule in enumerate(data.get("constraints", ()))}
        edits = Edits(data | {"constraints": []}, self.checked, list(rules))
        kept, broken = edits.sorted_out() if rules else ([], {})
        open_points = [
            f"An edited value breaks the constraint {quoted(rules[edit]['require'])} "
            f"({rules[edit]['message']}), so that is left out. Mend the value, and add it again."
            for edit in broken
        ]
        return self.checked(
            with_open_points(data | {"constraints": [rules[e] for e in rules if e in kept]}, open_points)
        )

    def changed(self, section: str, key: str, *fields: str) -> bool:
        return any((section, key, field) in self.edited for field in fields)

    def keeps_arithmetic(self) -> bool:
        """Whether the edits leave the copy's formulas, and so its units, in force."""
        parameters = self.theirs.get("parameters", {})
        return (
            ("allocation",) not in self.edited
            and self.exported <= set(parameters)
            and not any(
                self.changed("parameters", name, "formula")
                or (
                    "unit" in parameter
                    and name in self.copy.homes
                    and self.changed("parameters", name, "unit")
                )
                or (name not in self.copy.homes and self.changed("parameters", name, *_QUANTITY))
                for name, parameter in parameters.items()
            )
            and not any(
                self.changed(
                    "flows", number, "formula", "causal", *(_FRAME if number in self.copy.scales else ())
                )
                for number in self.theirs["flows"]
            )
        )

    def base(self, is_live: bool) -> Data:
        """The copy with every edit that touches no number."""
        before = deepcopy(self.copy.process)
        if not is_live:
            _freeze_prose(before)
        edit = Edit()
        for section, *rest in sorted(self.edited):
            if not rest and section not in ("allocation", "check_units"):
                edit.changes[section,] = self.theirs.get(section, REMOVE)
            elif len(rest) == 1 and section != "scenarios":
                edit.changes[section, rest[0]] = self.theirs.get(section, {}).get(rest[0], REMOVE)
        data = Edits(before, self.checked, [edit]).so_far()
        if ("name",) in self.edited:
            data["id"] = self.theirs["id"]
        if ("control", "notes") in self.edited:
            data.pop("properties", None)  # the notes hold them as text
        own = data["flows"]
        order = [n for n in own if n in self.theirs["flows"]] + [
            n for n in self.theirs["flows"] if n not in own
        ]
        data["flows"] = {number: self.flow(number, own.get(number)) for number in order}
        return data

    def flow(self, number: str, own: Data | None) -> Data:
        theirs: Data = self.theirs["flows"][number]
        if own is None:
            return dict(theirs)
        fields = [
            key for key in ("provider", "dqi", "description", "cas") if self.changed("flows", number, key)
        ]
        if self.changed("flows", number, *_IDENTITY):
            fields += [*_IDENTITY, "origin"]
            if theirs.get("kind") == "elementary":
                fields.append("provider")
        for key in fields:
            _put(own, key, theirs.get(key))
        return own

    def with_units(self, data: Data) -> Data:
        for name, (section, key) in self.copy.homes.items():
            theirs, own = self.theirs["parameters"][name], data[section].get(key, {})
            if self.changed("parameters", name, *_QUANTITY):
                _set_quantity(
                    own, "value" if section == "parameters" else "amount", theirs.get("value"), theirs, 1
                )
            if section == "parameters":
                self.describe(name, own)
        for number, scale in self.copy.scales.items():
            if number in data["flows"] and self.changed("flows", number, *_QUANTITY):
                theirs = self.theirs["flows"][number]
                is_same = not self.changed("flows", number, "amount")
                amount = (
                    data["flows"][number].get("amount") if is_same else rescaled(theirs["amount"], 1 / scale)
                )
                _set_quantity(data["flows"][number], "amount", amount, theirs, 1 / scale)
        homes = {name: key for name, (section, key) in self.copy.homes.items() if section == "parameters"}
        for path in sorted(self.edited):
            if path[0] == "scenarios":
                values = self.theirs.get("scenarios", {}).get(path[1])
                renamed = None if values is None else {homes.get(name, name): v for name, v in values.items()}
                _put(data.setdefault("scenarios", {}), path[1], renamed)
        return self.with_suppliers_values(data)

    def with_suppliers_values(self, data: Data) -> Data:
        """Only the copy says what a scenario sets in suppliers, as the package is read process by process."""
        for title, values in self.copy.process.get("scenarios", {}).items():
            if (own := data.get("scenarios", {}).get(title)) is not None:
                own |= {name: text for name, text in values.items() if is_of_supplier(name, self.copy.handle)}
        return data

    def describe(self, name: str, own: Data) -> None:
        """Gives a parameter its edited description and range, and drops what its value no longer meets."""
        theirs = self.theirs["parameters"][name]
        for key in ("description", "min", "max"):
            if self.changed("parameters", name, key):
                _put(own, key, theirs.get(key))
        value = theirs.get("value")
        if value is not None and not own.get("min", value) <= value <= own.get("max", value):
            limits = " and ".join(f"{key}: {exact(own[key])}" for key in ("min", "max") if key in own)
            self.notes.open_point(
                f"{name} was edited to {exact(value)}, outside its range, so that is left out. "
                f"Mend the value, and give it {limits} again."
            )
            own |= {"min": None, "max": None}
        ends = [exact(own[key]) for key in ("low", "high") if key in own]
        if ends and (value is None or not own.get("low", value) <= value <= own.get("high", value)):
            self.notes.open_point(
                f"{name} no longer fits its low and high ({' and '.join(ends)}). Give new ones."
            )
            own |= {"low": None, "high": None}

    def without_units(self, data: Data) -> Data:
        """The package's formulas, conversion factors and all, with the copy's other parts."""
        own_parameters, parameters = data.get("parameters", {}), deepcopy(self.theirs.get("parameters", {}))
        homes = {name: key for name, (section, key) in self.copy.homes.items() if section == "parameters"}
        parts = [name for name in self.exported if name.startswith("formula_part")]  # of long columns too
        for name, parameter in parameters.items():
            own = own_parameters.get(homes.get(name), {})
            kept = ["source", "description", "min", "max"] if own else []
            if "value" in parameter:
                kept += ["adjustable", "low", "high"]
                if parameter["value"] in own.get("choices", {}).values():
                    kept += ["choices", "notes"]
            for key in kept:
                _put(parameter, key, own.get(key))
            self.describe(name, parameter)
        for name, parameter in parameters.items():
            lookup = own_parameters.get(homes.get(name), {}).get("lookup")
            is_column = lookup and "choices" in parameters.get(lookup["switch"], ())
            if is_column and not any(self.changed("parameters", n, "formula") for n in (name, *parts)):
                parameter["lookup"] = lookup  # which needs no units
                del parameter["formula"]
        for number, flow in data["flows"].items():
            if number in self.copy.scales:
                self.requantify(number, flow)
        inputs = {key: name for name, key in homes.items() if name in parameters}
        scenarios: Data = {
            title: {inputs[key]: exact(value) for key, value in values.items() if key in inputs}
            for title, values in self.copy.scenarios.items()
        }
        for path in sorted(self.edited):
            if path[0] == "scenarios":
                _put(scenarios, path[1], self.theirs.get("scenarios", {}).get(path[1]))
        allocation = dict(self.theirs.get("allocation", {}))
        ids = {flow["flow"]: number for number, flow in self.theirs["flows"].items()}
        for holder, key in (
            *((allocation, key) for key in allocation),
            *((f, "causal") for f in data["flows"].values()),
        ):
            if isinstance(table := holder.get(key), dict):
                holder[key] = {data["flows"][ids[n]]["flow"] if n in ids else n: v for n, v in table.items()}
        rest = {key: value for key, value in data.items() if key not in ("constraints", "parameters")}
        rest |= {"check_units": False, "parameters": parameters, "scenarios": scenarios}
        return self.with_suppliers_values(rest | {"allocation": allocation})

    def requantify(self, number: str, flow: Data) -> None:
        """Gives a flow the package's amount or formula, in the flow's own unit if that was not changed."""
        theirs, scale = self.theirs["flows"][number], self.copy.scales[number]
        if self.changed("flows", number, *_FRAME):
            scale = 1.0
            for key in _FRAME:
                _put(flow, key, theirs.get(key))
        amount = rescaled(theirs["amount"], 1 / scale) if "amount" in theirs else None
        _set_quantity(flow, "amount", amount, theirs, 1 / scale)
        _put(flow, "causal", theirs.get("causal"))
        if "formula" in theirs:
            flow["formula"] = _divided(theirs["formula"], scale)

    def checked(self, data: Data) -> Process:
        """The process, if each flow has the amount that the package's own formulas give."""
        points = [point for point in self.notes.open_points if point not in self.copy.settled]
        process = process_from_data(with_open_points(laid_out(data), points))
        ours, theirs = _amounts(process, data), _amounts(self.plain, self.theirs)
        for number, amount in theirs.items():
            is_own = number in self.copy.scales and not self.changed("flows", number, *_FRAME)
            if not math.isclose(
                ours[number] * (self.copy.scales[number] if is_own else 1), amount, rel_tol=1e-9
            ):
                raise DataError("the stored copy gives another amount than the package.")
        return process


def _amounts(process: Process, data: Data) -> dict[str, float]:
    defaults = compile_process(process).defaults
    counts = {"input": 0, "output": 0}
    amounts = {}
    for number, flow in data["flows"].items():
        side = flow["direction"]
        counts[side] += not flow.get("is_reference")
        amounts[number] = defaults["reference" if flow.get("is_reference") else f"{side} {counts[side]}"]
    return amounts


def _set_quantity(own: Data, key: str, value: float | None, theirs: Data, scale: float) -> None:
    for stale in ("formula", "measured", "published", "row", "lookup"):
        own.pop(stale, None)
    _put(own, key, value)
    _put(own, "uncertainty", scaled(theirs["uncertainty"], scale) if "uncertainty" in theirs else None)


def _divided(formula: str, scale: float) -> str:
    tree = parse(formula)
    if isinstance(tree, Call) and tree.operation == "*" and scale != 1:
        first, last = tree.arguments
        if not names(last) and evaluate(last, {}) == scale:
            return to_text(first, LCI)
    return to_text(times(tree, 1 / scale), LCI)


def _freeze_prose(data: Data) -> None:
    """Replaces each quoted value with the text that the export had for it."""
    compiled = compile_process(process_from_data(laid_out(data)))
    for holder, key in prose_holders(data):
        holder[key] = literal_prose(compiled.prose[holder[key]].text(compiled.defaults))
