"""From a draft to the data of a valid process. Whatever has to change on the way is reported."""

from __future__ import annotations

from pydantic import ValidationError

from lci.errors import DataError
from lci.exchange.description import with_basis
from lci.exchange.incoming.allocation import allocation, is_product
from lci.exchange.incoming.draft import Draft, DraftFlow, Setting
from lci.exchange.incoming.parameters import Translation
from lci.exchange.openlca.vocabulary import LOGNORMAL
from lci.exchange.plain_data import Data, filled
from lci.exchange.scaling import rescaled, scaled, tidy_number, times
from lci.formula import LCI, Node, Number, call, to_text
from lci.model import Uncertainty
from lci.notices import Notes
from lci.numerals import exact
from lci.phrases import quoted
from lci.units import UnitSystem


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
                    "parameters": {name: self.parameter(name) for name in names},
                    "allocation": allocation(self.draft, self.flows, self.translation, self.notes),
                    "scenarios": self.scenarios(),
                    "origin": self.draft.data.get("origin", {})
                    | filled({"global_parameters": self.globals()}),
                    "flows": {str(number): flow for number, flow in self.flows.items()},
                }
            )
            | {"check_units": False}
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
        found = ((name, translation.parameters[name]) for name in translation.shared)
        return {
            name: {"id": parameter.id, "value": translation.values[name]}
            for name, parameter in found
            if parameter.id and parameter.name == name
        }

    def quantity(self, fields: Data, label: str, tree: Node | None, key: str, value: float) -> Data:
        data: Data = fields | ({key: value} if tree is None else {"formula": to_text(tree, LCI)})
        if found := data.pop("uncertainty", None):
            if tree is not None:
                self.notes.loss(
                    "The distribution of {} was left out, as a formula gives the amount. Put the "
                    "uncertainty on the formula's parameters.",
                    label,
                )
            elif found.get("gsd") == 1 or found.get("sd") == 0:
                pass  # with no spread, it says no more than the value does
            elif _is_valid(found):
                data["uncertainty"] = found
                if found["distribution"] == "lognormal" and self.draft.by_openlca:
                    self.notes.amount(LOGNORMAL, label)
            else:
                self.notes.loss(
                    f"The {found['distribution']} distribution of {{}} is invalid, and was left out. "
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
            if flow is not reference and _side(flow) == _side(reference):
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
                        self.notes.loss(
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
        found = marked or [flow for flow in self.draft.flows if is_product(flow.fields, flow.direction)]
        if not found or (not marked and len(found) > 1):
            raise DataError("it has no reference flow. Choose one in the tool that it came from.")
        if not marked:
            self.notes.advice(
                "No reference flow is marked, so lci took the only product, {}. Check that it is the one "
                "meant.",
                quoted(found[0].name),
            )
        elif len(marked) > 1:
            self.notes.amount(
                "Several reference flows are marked, and lci took the first, {}. Check that it is the "
                "one meant.",
                quoted(found[0].name),
            )
        return found[0]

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
        found: Data = {}
        for title, settings in self.draft.scenarios.items():
            names = {setting: self.settable(setting, title) for setting in settings}
            found[title] = {name: exact(setting.value) for setting, name in names.items() if name}
        return found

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


def _side(flow: DraftFlow) -> tuple[str, str, bool]:
    return flow.fields["id"], flow.direction, bool(flow.fields.get("avoided"))


def _is_valid(uncertainty: Data) -> bool:
    try:
        Uncertainty.model_validate(uncertainty)
    except ValidationError:
        return False
    return True
