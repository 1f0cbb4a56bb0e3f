"""Impact methods by name, from a table of flows and factors, or from an openLCA method package."""

from __future__ import annotations

import json
import math
import os
import re
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any

from lci.archives import open_zip, read_member
from lci.errors import DataError, UsageError
from lci.notices import Notice, Weight
from lci.phrases import fold, listing, one_line, quoted
from lci.substances.catalog import Catalog
from lci.substances.methods import BUNDLED, Factor, Method, bundled_methods
from lci.substances.names import near_names, slips_of
from lci.substances.resolver import Match, WrittenFlow
from lci.units import Unit, UnitSystem
from lci.units.spellings import AMBIGUOUS

if TYPE_CHECKING:
    from lci.tables import Cell, Column, Table

ImpactChoice = str | os.PathLike[str] | Method | Iterable[str | os.PathLike[str] | Method] | None
"""What `impact=` takes: a bundled method's name, a file, or several of these."""

# The roles of columns that hold no factors.
_NO_FACTORS = (
    "cas",
    "id",
    "unit",
    "location",
    "direction",
    "subcompartment",
    "source",
    "remark",
    "description",
)
_MEDIUM = re.compile(r"[ _](air|water|soil)$", re.IGNORECASE)
_EVERYWHERE = ("", "glo", "global", "world")


def load_methods(impact: ImpactChoice) -> tuple[Method, ...]:
    """Every category of the methods that are asked for, each once."""
    if not impact:
        return ()
    is_several = isinstance(impact, Iterable) and not isinstance(impact, str)
    methods: dict[str, Method] = {}
    for choice in dict.fromkeys(impact) if is_several else [impact]:  # type: ignore[arg-type]
        for method in _methods(choice):
            first = methods.setdefault(fold(method.name), method)
            if first is not method:
                both = f"{first.family} and {method.family}"
                raise UsageError(f"{both} both have a score called {quoted(method.name)}. Rename one.")
    return tuple(methods.values())


def _methods(choice: object) -> tuple[Method, ...]:
    if isinstance(choice, Method):
        return (choice,)
    if isinstance(choice, str):
        name = fold(choice)
        family = name.partition(" ")[0]
        if family in BUNDLED and (
            methods := [m for m in bundled_methods(family) if name in (family, m.name)]
        ):
            return tuple(methods)
    if not isinstance(choice, str | os.PathLike) or not os.path.isfile(choice):  # noqa: PTH113 (it never raises)
        raise UsageError(
            f"there is no impact method or file {quoted(choice)}. The bundled methods are {listing(BUNDLED)}."
        )
    path = Path(choice)
    return _from_package(path) if path.suffix.lower() == ".zip" else _from_table(path)


def _from_table(path: Path) -> tuple[Method, ...]:
    """A row for each flow, and a column for each category, headed as `GWP [kg CO2e/kg]`."""
    from lci.tables import read_table
    from lci.tables.column_roles import role_of

    table = read_table(path).with_round_units(_is_factor_unit)
    names = table.with_role("flow", "name") or table.columns[0]
    places = table.with_role("compartment", "category", "medium")
    scores = table.with_role("indicator", among=(c for c in table.columns if not _has_numbers(c)))
    columns = [c for c in table.columns if c not in (names, places, scores)]
    columns = [c for c in columns if role_of(c.name) not in _NO_FACTORS]
    words = [c for c in columns if not c.unit and not _has_numbers(c)]
    if words == columns:
        advice = "Add one beside the flows, with a header such as 'GWP [kg CO2e/kg]'."
        raise DataError(f"there is no column of factors. {advice}", file=path)
    passed_over = (
        Notice(f"the column {quoted(c.header)} has no numbers, and is ignored.", Weight.LOSS, file=path)
        for c in words
    )
    table = replace(table, notices=(*table.notices, *passed_over))
    cas, within, side = (table.with_role(role) for role in ("cas", "subcompartment", "direction"))
    flows = [
        WrittenFlow(
            cell.text,
            "/".join(filter(None, (_text(places, row), _text(within, row)))) or None,
            is_input=fold(_text(side, row) or "").startswith("in"),
            cas=_text(cas, row),
        )
        for row, cell in enumerate(names.cells)
    ]
    columns = [column for column in columns if column not in words]
    media = {c.name: match[1].lower() for c in columns if not places and (match := _MEDIUM.search(c.name))}
    media = media if "air" in media.values() else {}  # as in TRACI; `Blue water` alone names no compartment
    if media and (others := [quoted(c.header) for c in columns if c.name not in media]):
        message = (
            f"the factors under {listing(others, most=3)} count in every compartment. Add a column of those."
        )
        table = replace(table, notices=(*table.notices, Notice(message, Weight.AMOUNT, file=path)))
    methods = []
    for column in columns:
        medium = media.get(column.name)
        rows: dict[str, dict[int, WrittenFlow]] = {}
        score = ""
        for row, flow in enumerate(flows):
            score = _text(scores, row) or score  # until the next name
            rows.setdefault(score, {})[row] = replace(flow, category=medium) if medium else flow
        for score, own in rows.items():
            name = f"{score} {column.name}".strip() if columns[1:] else score or column.name
            methods.append(_from_column(table, column, name, own))
    return tuple(methods)


def _has_numbers(column: Column) -> bool:
    return any(cell.is_numeric for cell in column.cells)


def _text(column: Column | None, row: int) -> str | None:
    return (column.cells[row].text or None) if column else None


def _from_column(table: Table, column: Column, name: str, flows: dict[int, WrittenFlow]) -> Method:
    """`flows` holds the rows of this score."""
    path = Path(table.file)
    unit, per = _split_unit(column.unit or "")
    if not per and (in_name := re.search(r"(?: per (.+)|/ ?(\w[^/]*))$", column.name)):
        words = (in_name[2] or "").split()
        per = in_name[1] or (in_name[2] if any(w in AMBIGUOUS or _is_flow_unit(w) for w in words) else "")
    header = next(cell for cell in table.headers if cell.address == column.cell)
    factors: Catalog[Factor] = Catalog()
    units, ids, locations = (table.with_role(role) for role in ("unit", "id", "location"))
    unless_used = {}
    seen: dict[object, Factor] = {}
    for row, written in flows.items():
        if (cell := column.cells[row]).is_empty:
            continue
        if not written.flow:
            raise cell.error("this factor has no flow. Write the flow's name in its row.")
        stated = _text(units, row) or ""
        is_per = _is_flow_unit(stated) or (stated in AMBIGUOUS and not stated.startswith("point"))
        own_unit, own_per = ("", stated) if is_per else _split_unit(stated)
        flow_unit = _flow_unit(own_per or per or "kg", units.cells[row] if units and own_per else header)
        if own_unit and unit not in ("", own_unit):
            raise cell.error(f"this factor is in {own_unit}, but others are in {unit}. Use one unit.")
        unit = unit or own_unit
        location = fold(_text(locations, row) or "")
        factor = Factor(
            cell.number(),
            own_per or per or "kg",
            choices=() if own_per or per else ("Where the table names no unit, a factor is per kg.",),
            cell=cell.address,
            locations=() if location in _EVERYWHERE else (location,),
        )
        written = replace(written, basis=next(iter(flow_unit.bases), None))
        match = factors.add(written, factor, _text(ids, row))
        if match.obstacle and match.compartment:
            raise cell.error(f"this factor is per {factor.unit}. Give it per mass of {match.name} itself.")
        is_sure = match.substance and not match.is_proxy and (match.compartment or not written.folder)
        flow = (match.substance, match.compartment, match.factor, match.kind) if is_sure else written
        first = seen.setdefault((flow, _text(ids, row), factor.locations, str(flow_unit.dimension)), factor)
        if first != factor:
            raise cell.error(f"{quoted(written.flow)} has another factor in {first.cell}. Keep one.")
        if match.substance is None or (match.compartment is None and written.folder):
            unless_used[cell.address] = _unused(written, match, path, cell.address)
    name = path.stem if fold(name) in ("factor", "value", "cf", "") else name
    return Method(
        name=name,
        family=path.name,
        file=path,
        title=name,
        unit=unit,
        source=f"the factors in {path.name}",
        notices=tuple(table.notices),
        unless_used=unless_used,
        factors=factors,
    )


def _unused(written: WrittenFlow, match: Match, path: Path, cell: str) -> Notice:
    """For a row that means no listed emission. If it nearly does, the score probably lacks that emission."""
    message, weight = f"no flow takes the factor of {quoted(written.flow)}", Weight.AMOUNT
    if match.substance:
        message += f", as {quoted(written.folder)} is no compartment. Write air, water, soil or resource."
    elif near := near_names(match.name):
        message += f". Did you mean {listing(map(quoted, near), 'or')}?"
    else:
        message, weight = f"{message}, and no listed substance has that name.", Weight.ADVICE
    return Notice(message, weight, file=path, cell=cell, topic="factors that no flow takes")


def _split_unit(text: str) -> tuple[str, str]:
    """`kg CO2e/kg` or `kg CO2e kg-1` as the score's unit and the flow's."""
    text = re.sub(r" (of )?(substance|emission|emitted|pollutant)$", "", text)
    text = re.sub(r" ([a-zA-Z]+\d?)\^?(?:-1|⁻¹)$", r"/\1", text)
    parts = re.fullmatch(r"(.*)(?:/|\bper )(.+)", text)
    return (parts[1].strip(), parts[2].strip()) if parts else (text, "")


def _flow_unit(text: str, cell: Cell) -> Unit:
    """The unit that a factor is per, which `cell` states."""
    if unit := UnitSystem().known(text):
        return unit
    advice = AMBIGUOUS.get(text) if text.lower().startswith("t") else None
    fault = f"{'ambiguous' if text in AMBIGUOUS else 'unknown'} unit {quoted(text)}"
    raise cell.error(
        f"the factor is per the {fault}. {advice or 'Give it per a unit such as kg, t, m3 or MJ.'}"
    )


def _is_flow_unit(text: str) -> bool:
    """Whether a flow can be in this unit. `kg CO2e` and `kg/kg` are a factor's."""
    unit = UnitSystem().known(text) if text.strip() and "/" not in text else None
    return unit is not None and not any(basis.endswith("e") for basis in unit.bases)


def _is_factor_unit(text: str) -> bool:
    return bool(_split_unit(text)[1]) or _is_flow_unit(text.partition(" ")[0])


def _from_package(path: Path) -> tuple[Method, ...]:
    with open_zip(path) as archive:
        try:
            package = _MethodPackage(archive, path)
            methods = [package.method(category) for category in package.read("lcia_categories")]
            known_ids = frozenset(package.ids)
            methods = [replace(method, known_ids=known_ids) for method in methods]
        except (AttributeError, KeyError, TypeError, RecursionError):
            raise DataError(
                "its data sets are not as openLCA writes them. Export it again.", file=path
            ) from None
    if not methods:
        advice = "In openLCA, export an LCIA method as JSON-LD."
        raise DataError(f"the package holds no impact category. {advice}", file=path)
    names = [fold(method.name) for method in methods]
    return tuple(
        replace(method, name=f"{method.name} ({method.source})")
        if names.count(fold(method.name)) > 1
        else method
        for method in sorted(methods, key=lambda method: (method.source, method.name))
    )


class _MethodPackage:
    """JSON-LD of openLCA 1 or 2. A factor's flow is described in the factor, or in a file of its own."""

    def __init__(self, archive: zipfile.ZipFile, path: Path) -> None:
        self._archive = archive
        self._path = path
        self._flows = {flow["@id"]: flow for flow in self.read("flows")}
        self._locations = {location["@id"]: location for location in self.read("locations")}
        self._slips_of = cache(slips_of)
        self.ids: set[str] = set()  # of the flows that have a factor in the categories read so far
        self._folders = {folder["@id"]: folder for folder in self.read("categories")}
        self._owners = {
            category["@id"]: one_line(method.get("name"))
            for method in self.read("lcia_methods")
            for category in method.get("impactCategories") or ()
        }

    def read(self, folder: str) -> Iterator[dict[str, Any]]:
        for name in sorted(self._archive.namelist()):
            member = PurePosixPath(name.replace("\\", "/"))
            if member.parent.name == folder and member.suffix == ".json" and not member.name.startswith("."):
                try:
                    yield json.loads(read_member(self._archive, name))
                except (json.JSONDecodeError, UnicodeDecodeError):
                    raise DataError(
                        f"{quoted(name)} is not JSON. Export it again.", file=self._path
                    ) from None

    def method(self, category: dict[str, Any]) -> Method:
        name = one_line(category.get("name")) or category["@id"]
        slips: dict[str, list[WrittenFlow]] = {}
        method = Method(
            name=name,
            direction={"INPUT": "input", "OUTPUT": "output"}.get(category.get("direction") or ""),
            slips=slips,
            family=self._path.name,
            file=self._path,
            title=name,
            unit=one_line(category.get("refUnit") or category.get("referenceUnitName")),
            source=self._owners.get(category["@id"]) or f"the factors in {self._path.name}",
        )
        for factor in category.get("impactFactors") or ():
            flow = factor["flow"] | self._flows.get(factor["flow"]["@id"], {})
            value = factor.get("value")
            if not isinstance(value, int | float) or not math.isfinite(value):
                message = f"in {quoted(name)}, the factor of {quoted(flow.get('name'))} is not a number."
                raise DataError(f"{message} Correct it in openLCA.", file=self._path)
            unit = (factor.get("unit") or {}).get("name") or flow.get("refUnit") or "kg"
            written = WrittenFlow(flow.get("name") or flow["@id"], self._folder(flow), cas=flow.get("cas"))
            place = factor.get("location") or {}
            place = place | self._locations.get(place.get("@id"), {})
            locations = tuple(fold(place[key]) for key in ("code", "name", "@id") if place.get(key))
            caveat = factor.get("formula") and "its factor has a formula, and the stored value is taken."
            own = Factor(float(value), unit, caveat or None, locations=locations)
            match = method.factors.add(written, own, flow["@id"])
            self.ids.add(flow["@id"].lower())
            if match.substance is None:
                for substance in self._slips_of(match.name):
                    slips.setdefault(substance, []).append(written)
            elif match.compartment is None and written.folder:
                slips.setdefault(match.substance.name, []).append(written)
        return method

    def _folder(self, entity: dict[str, Any]) -> str:
        folder = entity.get("category") or "/".join(entity.get("categoryPath") or ())
        if isinstance(folder, str):
            return folder
        parent = self._folders.get(folder["@id"], folder)
        return f"{self._folder(parent)}/{parent['name']}".lstrip("/")
