"""From a draft to the data of a valid process. Whatever has to change on the way is reported."""

from __future__ import annotations

from pydantic import ValidationError

from lci.drafts.allocation import UNEVEN_SUM, allocation, is_product
from lci.drafts.bases import with_basis
from lci.drafts.draft import Draft, DraftFlow, Setting
from lci.drafts.parameters import Translation
from lci.drafts.scaling import rescaled, scaled, tidy_number, times
from lci.engine import compile_process
from lci.errors import DataError
from lci.formula import LCI, Node, Number, call, to_text
from lci.model import Process, Uncertainty, process_from_data
from lci.notices import Notes, as_open_point
from lci.numerals import exact
from lci.phrases import quoted
from lci.plain_data import Data, filled
from lci.units import UnitSystem

LOGNORMAL = (
    "The lognormal distribution of {} gives lower draws in openLCA 2.4 and later than in lci, as the "
    "geometric mean is taken for the mean there and for the median here. Allow for this when you compare "
    "Monte Carlo results."
)
AS_IN_OPENLCA = (LOGNORMAL, UNEVEN_SUM)  # doubts of an import that a link to a package does not repeat


def process_of(draft: Draft, notes: Notes, mended: Data | None = None) -> Process:
    """The process in a draft, not yet compiled. `mended` is what `mend` gave, if that was called already."""
    data = settable(laid_out(mended or mend(draft, notes)))
    return process_from_data(
        with_open_points(data, [*map(as_open_point, draft.warnings), *notes.open_points])
    )


def checked(process: Process) -> Process:
    """The process, or a DataError if it would not calculate.

    Most of a database's processes are lists of fixed amounts, which `mend` has checked in full.
    """
    flows = (process.reference, *process.inputs, *process.outputs)
    has_formulas = any(flow.formula or flow.causal or flow.avoided for flow in flows)
    if (
        has_formulas
        or process.parameters
        or process.allocation.model_fields_set
        or not process.reference.amount
    ):
        compile_process(process)
    return process


def mend(draft: Draft, notes: Notes) -> Data:
    """A process's data with all flows under `flows`, by exchange number. `laid_out` sorts them."""
    return _Mending(draft, notes, Translation(draft, notes)).data()


def laid_out(data: Data) -> Data:
    """The data with its `flows` under reference, inputs and outputs."""
    result: Data = {key: value for key, value in data.items() if key != "flows"}
    for entry in data["flows"].values():
        flow = dict(entry)
        if flow.pop("is_reference", False):
            result["reference"] = flow
        else:
            result.setdefault(f"{flow.pop('direction')}s", []).append(flow)
    return result


def with_open_points(data: Data, open_points: list[str]) -> Data:
    return data | {"open_points": list(dict.fromkeys([*data.get("open_points", ()), *open_points]))}


def settable(data: Data) -> Data:
    """The data with an open point in place of each scenario's value for a formula.

    openLCA allows those. lci does only for the columns of a switch table, which the stored copy brings back.
    """
    computed = {name for name, parameter in data.get("parameters", {}).items() if "formula" in parameter}
    scenarios, open_points = {}, []
    for title, values in data.get("scenarios", {}).items():
        scenarios[title] = {name: value for name, value in values.items() if name not in computed}
        open_points += [
            f"The scenario {quoted(title)} sets {name} to {value}, which is left out, as that is a formula."
            for name, value in values.items()
            if name in computed
        ]
    return with_open_points(data | {"scenarios": scenarios}, open_points)


class _Mending:
    def __init__(self, draft: Draft, notes: Notes, translation: Translation) -> None:
        self.draft = draft
        self.notes = notes
        self.translation = translation
        self.flows: dict[int, Data] = {}

    def data(self) -> Data:
        self.add_flows()
        computed = self.translation.trees  # each after those that it uses
        names = [*(name for name in self.translation.parameters if name not in computed), *computed]
        return (
            self.draft.data
            | filled(
                {
                    "parameters": self.draft.traced | {name: self.parameter(name) for name in names},
                    "allocation": allocation(self.draft, self.flows, self.translation, self.notes),
                    "scenarios": self.scenarios(),
                    "origin": self.draft.data.get("origin", {})
                    | filled({"global_parameters": self.globals()}),
                    "flows": {str(number): flow for number, flow in self.flows.items()},
                }
            )
            | {"check_units": self.draft.checks_units}
        )

    def parameter(self, name: str) -> Data:
        tree, value = self.translation.trees.get(name), self.translation.values[name]
        data = self.quantity(self.translation.parameters[name].fields, name, tree, "value", value)
        if name in self.translation.shared:
            data["shared"] = True
        if not data.get("min", value) <= value <= data.get("max", value):
            self.notes.loss(
                "The value of {} is outside its own range, so the range was left out. Check the value, "
                "and add min: and max: again.",
                name,
            )
            data = {key: item for key, item in data.items() if key not in ("min", "max")}
        return data

    def globals(self) -> Data:
        """The source database's own global parameters, so that an export can give them back."""
        translation = self.translation
        shared = ((name, translation.parameters[name]) for name in translation.shared)
        return {
            name: {"id": parameter.id, "value": translation.values[name]}
            for name, parameter in shared
            if parameter.id and parameter.name == name
        }

    def quantity(self, fields: Data, label: str, tree: Node | None, key: str, value: float) -> Data:
        amount = {key: value} if tree is None else {"formula": to_text(tree, LCI)}
        data: Data = dict(fields) if "formula" in fields else fields | amount
        if spread := data.pop("uncertainty", None):
            if tree is not None:
                self.notes.loss(
                    "The distribution of {} was left out, as a formula gives the amount. Put the "
                    "uncertainty on the formula's parameters.",
                    label,
                )
            elif spread.get("gsd") == 1 or spread.get("sd") == 0:
                pass  # with no spread, it says no more than the value does
            elif _is_valid(spread):
                data["uncertainty"] = spread
                if spread["distribution"] == "lognormal" and self.draft.by_openlca:
                    self.notes.amount(LOGNORMAL, label)
            else:
                self.notes.loss(
                    f"The {spread['distribution']} distribution of {{}} is invalid, and was left out. "
                    "Add a valid one under uncertainty: if you need it.",
                    label,
                )
        return data

    def add_flows(self) -> None:
        reference = self.reference()
        labels = {flow: quoted(flow.name) for flow in self.draft.flows}
        amounts: dict[DraftFlow, tuple[Node | None, float]] = {}
        for flow in (reference, *(other for other in self.draft.flows if other is not reference)):
            tree, value = self.amount(flow, f"{flow.direction} {labels[flow]}", flow is reference)
            amounts[flow] = (tree and times(tree, flow.scale), rescaled(value, flow.scale))
            if flow is not reference and _repeats(flow, reference):
                amounts[reference] = self.joined(reference, flow, amounts[reference], amounts.pop(flow))
        for flow, (tree, value) in amounts.items():
            fields = {"flow": flow.name, "direction": flow.direction, **flow.fields}
            if "description" in fields and "unit" in fields:
                fields["unit"], comment = with_basis(fields["unit"], fields.pop("description"))
                fields |= filled({"description": comment})
            if "uncertainty" in fields:
                fields["uncertainty"] = scaled(fields["uncertainty"], flow.scale)
            if flow is reference:
                fields["is_reference"] = True
            if flow is reference or fields["kind"] == "elementary":
                for key in ("provider", "avoided"):
                    if fields.pop(key, None):
                        (self.notes.amount if key == "avoided" else self.notes.loss)(
                            f"A reference or elementary flow cannot have {key}:, so lci left that out of "
                            "{}. Check the flow's kind.",
                            quoted(flow.name),
                        )
            self.flows[flow.number] = self.quantity(fields, labels[flow], tree, "amount", value)

    def amount(self, flow: DraftFlow, label: str, is_reference: bool) -> tuple[Node | None, float]:
        """A flow's tree and value. One that cannot be read does not cost the others."""
        try:
            return self.translation.resolve(flow, label)
        except DataError as error:
            if is_reference or not self.draft.allows_gaps:
                raise
            self.notes.open_point(f"{error} It stands as 0. Write its amount.")
            return None, 0.0

    def reference(self) -> DraftFlow:
        marked = [flow for flow in self.draft.flows if flow.is_reference]
        products = marked or [flow for flow in self.draft.flows if is_product(flow.fields, flow.direction)]
        if not products or (not marked and len(products) > 1):
            raise DataError("it has no reference flow. Choose one in the tool that it came from.")
        if not marked:
            self.notes.advice(
                "No reference flow is marked, so lci took the only product, {}. Check that it is the one "
                "meant.",
                quoted(products[0].name),
            )
        elif len(marked) > 1:
            self.notes.amount(
                "Several reference flows are marked, and lci took the first, {}. Check that it is the "
                "one meant.",
                quoted(products[0].name),
            )
        return products[0]

    def joined(
        self, reference: DraftFlow, repeat: DraftFlow, *amounts: tuple[Node | None, float]
    ) -> tuple[Node | None, float]:
        """The reference flow stands once in a process file, so a repeat of it is added to it."""
        scale = 1.0
        if (unit := repeat.fields["unit"]) != reference.fields["unit"]:
            scale = UnitSystem().conversion(unit, reference.fields["unit"]).scale
        self.notes.advice(
            "The reference flow {} is listed more than once, so lci added up its amounts. Check the sum.",
            quoted(repeat.name),
        )
        if reference.fields.pop("uncertainty", None) or "uncertainty" in repeat.fields:
            self.notes.loss(
                "The reference flow {} is listed more than once, so its distribution was left out. Add "
                "one for the sum if you need it.",
                quoted(repeat.name),
            )
        (first, one), (second, other) = amounts
        tree = call("+", first or Number(one), times(second or Number(other), scale))
        return tree if first or second else None, tidy_number(one + other * scale)

    def scenarios(self) -> Data:
        values_by_title: Data = {}
        for title, settings in self.draft.scenarios.items():
            names = {setting: self.settable(setting, title) for setting in settings}
            values_by_title[title] = {name: exact(setting.value) for setting, name in names.items() if name}
        return values_by_title

    def settable(self, setting: Setting, title: str) -> str | None:
        """The parameter that takes a scenario's value, if one does."""
        name, written = self.translation.name(setting), setting.name.strip()
        subject = f"The scenario {quoted(title)} sets {written} to {exact(setting.value)}"
        if name is None:
            self.notes.loss(
                "The process has no parameter for the scenario value {}, so it was left out. Check the "
                "scenario.",
                f"{written} of {title}",
            )
        elif name in self.translation.shared and not setting.is_global:
            self.notes.open_point(
                f"{subject} in this process alone, but here it is shared with those upstream."
            )
        return name


def _repeats(flow: DraftFlow, reference: DraftFlow) -> bool:
    """Whether a flow is the reference flow again, and can be added to it."""
    own, other = (
        (f.fields.get("id", f.identity), f.direction, bool(f.fields.get("avoided")))
        for f in (flow, reference)
    )
    return bool(own[0]) and own == other and "formula" not in flow.fields | reference.fields


def _is_valid(uncertainty: Data) -> bool:
    try:
        Uncertainty.model_validate(uncertainty)
    except ValidationError:
        return False
    return True
