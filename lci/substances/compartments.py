"""Where an elementary flow goes to or comes from, in plain words or as any of the lists spells it."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from lci.phrases import fold
from lci.substances.data_files import data_rows

_FRESH = "water/fresh water body"
_FARM = "ground/human-dominated/agricultural"

# The Federal list's path of each place, and what others call it: plain words, GaBi, ILCD, ecoinvent, SimaPro.
_PLACES = {
    "air": "air|atmosphere",
    "air/indoor": "indoor air",
    "air/stratosphere": "lower stratosphere and upper troposphere",
    "air/troposphere/rural": "rural air|non-urban air or from high stacks",
    "air/troposphere/rural/ground-level": "non-urban air close to ground",
    "air/troposphere/rural/low": "non-urban air low stack",
    "air/troposphere/rural/high": "non-urban air high stack",
    "air/troposphere/rural/very high": "non-urban air very high stack",
    "air/troposphere/urban": "urban air|urban air close to ground",
    "air/troposphere/urban/low": "urban air low stack",
    "air/troposphere/urban/high": "urban air high stack",
    "air/troposphere/urban/very high": "urban air very high stack",
    "water": "water",
    _FRESH: "fresh water|freshwater|surface water",
    f"{_FRESH}/lake": "lake",
    f"{_FRESH}/river": "river",
    "water/saline water body": "sea water|seawater|sea",
    "water/saline water body/ocean": "ocean",
    "water/subterranean": "ground water|groundwater",
    "ground": "soil|ground",
    _FARM: "agricultural soil",
    "ground/human-dominated": "non-agricultural soil",
    "ground/human-dominated/industrial": "industrial soil",
    "ground/terrestrial/forest": "forest soil",
    "biotic": "biotic|biosphere",
}
# Words that name a place only after its medium, as in air/urban.
_WITHIN = {
    "air/indoor": "indoor",
    "air/stratosphere": "stratosphere|stratosphere + troposphere|lower stratosphere + upper troposphere",
    "air/troposphere/rural": "rural|low population density|low. pop.",
    "air/troposphere/urban": "urban|high population density|high. pop.",
    _FRESH: "fresh|surface",
    "water/subterranean": "ground-|ground|fossil-|fossil well|fossilwater",
    _FARM: "agricultural",
    "ground/human-dominated/industrial": "industrial",
    "ground/human-dominated/residential/urban": "urban, non industrial",
    "ground/terrestrial/forest": "forestry|forest",
}
_RESOURCE_PLACES = {
    "in ground": "ground/subterranean",
    "ground-": "ground",
    "land": "ground",
    "fossil well": "water/subterranean",
    "fossil-": "",
    "renewable": "",
}
_PATHS = {name: path for path, names in _PLACES.items() for name in names.split("|")}
_PATHS_WITHIN = {
    (path.partition("/")[0], name): path
    for places in (_PLACES, _WITHIN)
    for path, names in places.items()
    for name in names.split("|")
}

_ELEMENTARY = ("elementary flows", "elementary flow")
_RELEASE = re.compile(
    r"(?:(?:.*\b)?(?:emissions?(?: output)?|releases?|discharges?|metals|particles|pesticides|hydrocarbons"
    r"|measures|long-term|group \w+) )?to (.+?)(?: \(group voc\))?"
)
_RESOURCE = re.compile(
    r"(?:(?:non[ -]?)?renewable )?(?:(?:natural|energy|material|element) )?resources?(?: from (.+))?"
    r"|from (.+)|raw|raw materials|(non renewable elements|.* \(resource\))"
)
_BY_MEDIUM = re.compile(r"^(air|water|soil)(?:borne)? emissions?$|^emissions?, (air|water|soil)$")
_LONG_TERM = re.compile(r",? \(?long-term\)?$")
_UNSPECIFIED = re.compile(r"(?:^|,? )\(?unspecified\)?$")


@dataclass(frozen=True)
class Compartment:
    """A context of the Federal list, such as `emission/air`. That list has no long-term ones; others do."""

    context: str
    long_term: bool = False

    def __str__(self) -> str:
        return f"{self.context}, long-term" if self.long_term else self.context

    @property
    def is_emission(self) -> bool:
        return self.context.startswith("emission")

    @property
    def medium(self) -> str:
        """air, water, ground or biotic. It is empty for a resource from an unstated place."""
        return f"{self.context}/".split("/")[1]

    def and_wider(self) -> list[Compartment]:
        """This compartment and those around it, out to `emission` or `resource`. Long-term ones go first."""
        parts = self.context.split("/")
        paths = ["/".join(parts[:length]) for length in range(len(parts), 0, -1)]
        lasting = [Compartment(path, long_term=True) for path in paths if self.long_term]
        return lasting + [Compartment(path) for path in paths]


@cache
def federal_contexts() -> dict[str, dict[str, str]]:
    """The rows of contexts.csv, by context."""
    return {row["context"]: row for row in data_rows("contexts.csv")}


@lru_cache(maxsize=4096)
def compartment_named(folder: str, *, is_input: bool = False) -> Compartment | None:
    """The compartment that all of `folder` spells. A bare `air` is a resource's on the input side."""
    parts = _parts(folder)
    return _read(parts[1:] if parts and parts[0] in _ELEMENTARY else parts, is_input)


@lru_cache(maxsize=4096)
def compartment_within(folder: str, *, is_input: bool = False) -> tuple[Compartment, str] | None:
    """The compartment in a path that has a database's own folders too, and any unknown rest after it."""
    parts = _parts(folder)
    for stop in range(len(parts), 0, -1):
        for start in range(stop):
            if compartment := _read(parts[start:stop], is_input):
                return compartment, "/".join(parts[stop:])
    return None


def _parts(folder: str) -> list[str]:
    if folder.startswith("('"):  # Brightway's categories, as Python prints them
        folder = "/".join(re.findall("'([^']*)'", folder))
    text = re.sub(r"^(air|water|soil)(?:, | - )|^(air|water|soil) \((.*)\)$", r"\1\2/\3", fold(folder))
    return [part.strip() for part in re.split(r"[/\\]|::", text) if part.strip()]


def _read(parts: list[str], is_input: bool) -> Compartment | None:
    if not parts:
        return None
    parts = [_BY_MEDIUM.sub(r"to \1\2", part) for part in parts]
    long_term = any("long-term" in part for part in parts)
    parts[-1] = _LONG_TERM.sub("", parts[-1])
    if "/".join(parts) in federal_contexts():
        return Compartment("/".join(parts), long_term)
    role = "resource" if is_input and len(parts) == 1 else "emission"
    path = ""
    for part in parts:
        place: str | None = part
        if part in ("emission", "emissions"):
            role, place = "emission", None
        elif release := _RELEASE.fullmatch(part):
            role, place = "emission", release[1]
        elif resource := _RESOURCE.fullmatch(part):
            role, place = "resource", "ground" if resource[3] else resource[1] or resource[2]
        if place := _UNSPECIFIED.sub("", place or ""):
            narrower = _narrowed(path, place, role)
            if narrower is None:
                return None
            path = narrower
    if role == "emission" and path in ("", "biotic"):
        return None
    return Compartment(f"{role}/{path}".rstrip("/"), long_term)


def _narrowed(path: str, place: str, role: str) -> str | None:
    """The path that a further word leads to, or None if it names no place there."""
    if path:
        return _PATHS_WITHIN.get((path.partition("/")[0], place))
    if role == "resource":
        return _RESOURCE_PLACES.get(place, _PATHS.get(place.removeprefix("in ")))
    return _PATHS.get(place)
