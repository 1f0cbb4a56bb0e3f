"""A substance's flows in the reference lists: the Federal one, ILCD/EF, ecoinvent and SimaPro."""

from __future__ import annotations

import hashlib
import re
import uuid
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Literal

from lci.substances.compartments import Compartment, federal_contexts
from lci.substances.data_files import data_lines, data_rows
from lci.substances.table import Substance, substance_table

ListName = Literal["fedefl", "ilcd", "ecoinvent", "simapro"]

FEDERAL_FOLDER = "Elementary flows"
PM10 = "Particulate matter, ≤ 10μm"
_ID = re.compile(r"=(\S+)")
_FEDERAL_UNITS = ("kg", "kBq", "MJ", "m2*a")
_LAND_KEYS = {"ecoinvent": ["i19"], "simapro": ["s4.5"]}
_RESOURCE_KEYS = {"ecoinvent": ["i15", "i16", "i17", "i18", "i20"], "simapro": ["s4.2"]}
_SPLIT_DUST = (
    "EPA's TRACI has no factor for PM10 as a whole, so it scores zero there. To have it counted, split it: "
    "replace it with 'PM2.5-PM10 [air]', which is PM10 less PM2.5, and give PM2.5 once, as a flow of its own."
)


@dataclass(frozen=True)
class Listed:
    """A flow as a reference list has it. An amount as written, times `factor`, is its amount."""

    id: str  # empty in SimaPro, which goes by name
    name: str
    category: str
    unit: str
    cas: str = ""
    factor: float = 1.0
    caveat: str | None = None

    @property
    def context(self) -> str:
        """The category of a Federal flow, as that list writes it."""
        return self.category.removeprefix(f"{FEDERAL_FOLDER}/")


def fedefl_id(flowable: str, context: str, unit: str) -> str:
    """The UUID that the list gives a flow. Its names have the Greek mu, never the micro sign."""
    return str(uuid.UUID(bytes=_federal_hash(flowable, context, unit), version=3))


def _federal_hash(flowable: str, context: str, unit: str) -> bytes:
    text = f"{flowable.strip().replace('µ', 'μ')}/{context.strip()}/{unit.strip()}".lower()
    return hashlib.md5(uuid.NAMESPACE_OID.bytes + text.encode(), usedforsecurity=False).digest()


@lru_cache(maxsize=16_384)
def listed_flow(substance: Substance, compartment: Compartment, target: ListName) -> Listed | None:
    """The list's flow in this compartment, or else in the nearest wider one."""
    if target == "fedefl":
        compartment = _federal_medium(substance, compartment)
    for place in compartment.and_wider():
        listed = _federal(substance, place) if target == "fedefl" else _other(substance, place, target)
        if listed and compartment.long_term and not place.long_term and not listed.caveat:
            return replace(
                listed, caveat="the list has no long-term flow for it, so it counts as released now."
            )
        if listed:
            return listed
    return None


def _federal_medium(substance: Substance, compartment: Compartment) -> Compartment:
    """The list files a resource by its state: crude oil is under water, and natural gas under air."""
    media = [medium for medium in substance.media if medium.startswith("resource")]
    if compartment.medium != "ground" or compartment.is_emission or len(media) != 1:
        return compartment
    return Compartment(compartment.context.replace("resource/ground", media[0]))


def _is_federal(substance: Substance, context: str) -> bool:
    row = federal_contexts().get(context)
    if row is None or substance.flow_class not in row["classes"].split():
        return False
    if "/".join(context.split("/")[:2]) not in substance.media:
        return False
    # No fresh water is drawn from a saline water body, and so on.
    body = re.search(r"^resource/.*?(\w+) water body", context)
    return not (body and substance.flowable.startswith("Water, ") and body[1] not in substance.flowable)


def _federal(substance: Substance, place: Compartment) -> Listed | None:
    if place.long_term or not _is_federal(substance, place.context):
        return None
    caveat = None
    if substance.family != substance.flowable:
        caveat = (
            f"the Federal list 1.3.0 has no flow for {substance.name}, so it becomes {substance.flowable}, "
            "as in EPA's mapping. Methods cannot tell the two apart."
        )
    elif substance.flowable == PM10 and place.medium == "air":
        caveat = _SPLIT_DUST
    return Listed(
        id=fedefl_id(substance.flowable, place.context, substance.unit),
        name=substance.flowable,
        category=f"{FEDERAL_FOLDER}/{place.context}",
        unit=substance.unit,
        cas=substance.cas,
        caveat=caveat,
    )


@cache
def _categories() -> dict[str, dict[str, str]]:
    return {row["key"]: row for row in data_rows("categories.csv")}


@cache
def _identities(file: str) -> dict[tuple[str, str], list[str]]:
    """A file's lines by their first two cells. Few are ever needed, so they are parsed late."""
    identities: dict[tuple[str, str], list[str]] = {}
    for line in data_lines(file)[1:]:
        substance, target, _ = line.split("\t", 2)
        identities.setdefault((substance, target), []).append(line)
    return identities


@cache
def _pairings() -> dict[tuple[str, str, str], Listed]:
    return {
        (row["substance"], row["context"], row["list"]): Listed(
            id=row["id"], name=row["name"], category=row["category"], unit=row["unit"]
        )
        for row in data_rows("pairings.csv")
    }


def gabi_products() -> dict[tuple[str, str], Listed]:
    """The product flows of GaBi that are known, by name and folder."""
    return {(name, folder): product for (name, folder, to), product in _pairings().items() if to == "gabi"}


def _category_keys(place: Compartment, target: str) -> list[str]:
    row = federal_contexts().get(place.context)
    return row[f"{target}_long_term" if place.long_term else target].split() if row else []


def category_in(compartment: Compartment, target: Literal["ilcd", "ecoinvent", "simapro"]) -> str | None:
    """A list's nearest category for a compartment, whatever the substance."""
    keys = [key for place in compartment.and_wider() for key in _category_keys(place, target)]
    return _categories()[keys[0]]["category"] if keys else None


def _other(substance: Substance, place: Compartment, target: str) -> Listed | None:
    if paired := _pairings().get((substance.name, place.context, target)):
        return None if place.long_term else replace(paired, cas=substance.cas)
    lines = _identities("identities.tsv").get((substance.name, target), ())
    listed = _in_category(lines, _category_keys(place, target))
    return listed and replace(listed, cas=substance.cas)


def _in_category(lines: Iterable[str], keys: Sequence[str]) -> Listed | None:
    for line in lines:
        substance, target, name, unit, proxy, places = line.split("\t")
        ids = dict(entry.partition("=")[::2] for entry in places.split())
        for key in keys:
            # SimaPro lists a substance for a whole medium, and any subcompartment goes with it.
            identity = ids.get(key.partition(".")[0] if target == "simapro" else key)
            if identity is not None:
                caveat = f"the list has no flow for {substance}, so it becomes {name}." if proxy else None
                return Listed(identity, name, _categories()[key]["category"], unit, caveat=caveat)
    return None


def namesake(name: str, compartment: Compartment, target: str) -> Listed | None:
    """The list's flow of this very name, where the substance that it is taken for would lead to another."""
    lines = _identities("namesakes.tsv").get((name.lower(), target), ())
    keys = [key for place in compartment.and_wider() for key in _category_keys(place, target)]
    if lines and not compartment.is_emission:  # a resource's name says where it is from
        is_land = lines[0].split("\t")[3] in ("m2", "m2*a")
        own = [key for key in _RESOURCE_KEYS[target] if _categories()[key]["context"] == compartment.context]
        keys = _LAND_KEYS[target] if is_land else own + keys + _RESOURCE_KEYS[target]
    return _in_category(lines, keys)


def flow_with_id(
    flow_id: str, likely: Substance | None, compartment: Compartment | None
) -> tuple[list[Substance], Compartment] | None:
    """The substances that a listed id stands for, and its compartment.

    A Federal id is a hash, so it is found by trying: the likely substance everywhere, or else every substance
    in the compartment that the flow states.
    """
    table = substance_table()
    if paired := [key for key, listed in _pairings().items() if listed.id == flow_id and key[0] in table]:
        return [table[name] for name, _, _ in paired], Compartment(paired[0][1])
    if known := _with_id(flow_id):
        category = _categories()[known[0][1]]
        place = Compartment(category["context"], long_term="long-term" in category["category"])
        return [table[name] for name, _ in known], place
    if flow_id[14:15] != "3":
        return None
    ending = uuid.UUID(flow_id).bytes[-6:]  # the version's bits lie before these
    if likely and (context := _endings_of(likely).get(ending)):
        return [table[likely.flowable]], Compartment(context)
    contexts = [compartment.context] if compartment else [c for c in federal_contexts() if c.count("/") == 1]
    for context in contexts:
        if name := _endings_in(context).get(ending):
            return [table[name]], Compartment(context)
    return None


@cache
def _endings_of(substance: Substance) -> dict[bytes, str]:
    """The context for the last bytes of each Federal id that a substance may have."""
    contexts = (context for context in federal_contexts() if context.startswith(substance.media))
    return {_federal_hash(substance.flowable, c, substance.unit)[-6:]: c for c in contexts}


@cache
def _endings_in(context: str) -> dict[bytes, str]:
    """The flowable for the last bytes of each Federal id that a context may have."""
    substances = substance_table().substances
    return {_federal_hash(s.flowable, context, s.unit)[-6:]: s.flowable for s in substances}


@cache
def _lines_by_id() -> dict[str, list[str]]:
    lines: dict[str, list[str]] = {}
    for line in data_lines("identities.tsv")[1:]:
        for flow_id in _ID.findall(line):
            lines.setdefault(flow_id, []).append(line)
    return lines


def _with_id(flow_id: str) -> list[tuple[str, str]]:
    """The substance and the category's key of each line of identities.tsv with this id. Proxies come last."""
    rows = sorted((line.split("\t") for line in _lines_by_id().get(flow_id, ())), key=lambda row: row[4])
    entries = ((row[0], entry.partition("=")) for row in rows for entry in row[-1].split())
    return [(substance, key) for substance, (key, _, own) in entries if own == flow_id]


def unlisted_federal(flow_id: str, name: str, compartment: Compartment) -> Substance | None:
    """A substance that the table lacks, if its id is the one that the Federal list derives from its name."""
    for unit in _FEDERAL_UNITS:
        if fedefl_id(name, compartment.context, unit) == flow_id:
            medium = "/".join(compartment.context.split("/")[:2])
            flow_class = federal_contexts()[compartment.context]["classes"].split()[0]
            return Substance(name, name, flow_class, unit, (medium,))
    return None
