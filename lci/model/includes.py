"""`include`: parameters, units, sources and a `system` block that several process files take from one."""

from __future__ import annotations

import re
from copy import copy
from pathlib import Path

from lci import limits
from lci.errors import DataError, LciError, Problem
from lci.files import decode, read_bytes
from lci.model.location import Location
from lci.model.raw import UNKNOWN_NAMES, RawProcess, table_path
from lci.model.yaml_text import parse_yaml
from lci.phrases import fold, listing, quoted
from lci.plain_data import Data

_SECTIONS = ("parameters", "units", "sources")
_KEYS = ("format", "include", "system", *_SECTIONS)
_TOP_LEVEL_KEY = re.compile(r"""^["']?(\w+)["']?[ \t]*:""", re.MULTILINE)


def is_include_file(path: Path) -> bool:
    """Whether a YAML file holds only what processes include, and so is no process itself."""
    try:
        text, _ = decode(read_bytes(path, limits.PROCESS_FILE_BYTES), path)
    except LciError:
        return False
    keys = set(_TOP_LEVEL_KEY.findall(text))
    return keys <= set(_KEYS) and bool(keys - {"format"})


def read_includes(raw: RawProcess) -> None:
    """Put what the included files hold in front of the process's own. Their parameters are shared."""
    if (names := raw.data.pop("include", None)) is None:
        return
    includes = _Includes(raw)
    with raw.reporting(("include",), "include"):
        includes.follow(names, raw.location, ())
    if ("include",) in raw.damaged:  # nobody can tell which names and units are missing
        raw.damaged |= {UNKNOWN_NAMES, ("units",)}
    for section, entries in includes.entries.items():
        if entries and isinstance(own := raw.data.get(section, {}), dict):
            raw.data[section] = entries | own


class _Includes:
    def __init__(self, raw: RawProcess) -> None:
        self.raw = raw
        self.entries: dict[str, dict[str, object]] = {section: {} for section in _SECTIONS}
        self.read: set[Path] = set()
        self.bytes = 0
        # Each name so far, with what it stands for and where.
        self.known = {
            (section, fold(name)): (entry, raw.location.file)
            for section in _SECTIONS
            for name, entry in raw.entries(section).items()
        }

    def follow(self, names: object, location: Location, trail: tuple[Path, ...]) -> None:
        """Read the files that the one at `location` includes. `trail` led to it."""
        own = location.file or Path()
        trail = (*trail, own.resolve())
        for index, name in enumerate(names if isinstance(names, list) else [names]):
            place = location.problem(("include", index), "")
            try:
                if not isinstance(name, str):
                    raise DataError("this is no file's name. Write include: [constants.yaml].")
                self.raw.inputs.append(path := table_path(name, own.parent))
                if path.resolve() in trail:
                    circle = " -> ".join(file.name for file in (*trail[trail.index(path.resolve()) :], path))
                    raise DataError(f"the files include one another in a circle: {circle}. Remove one link.")
                if len(trail) > limits.YAML_DEPTH:
                    raise DataError(f"includes are nested over {limits.YAML_DEPTH} deep.")
                if not path.is_file():
                    raise DataError(f"there is no file {quoted(name)} beside this one.")
                if path.resolve() not in self.read:
                    self.take(path, trail)
            except DataError as error:
                raise error.at(place.file, place.line, place.cell) from None

    def take(self, path: Path, trail: tuple[Path, ...]) -> None:
        self.read.add(path.resolve())
        content = read_bytes(path, limits.PROCESS_FILE_BYTES)
        self.bytes += len(content)
        if self.bytes > limits.PROCESS_FILE_BYTES:
            raise DataError(f"the included files hold over {limits.PROCESS_FILE_BYTES // limits.MB} MB.")
        text, notices = decode(content, path)
        parsed = parse_yaml(text, str(path))
        self.raw.notices += notices
        self.raw.count(parsed.size)
        location = Location(path, parsed.lines)
        data = parsed.data or {}
        if problems := parsed.problems or _misplaced(data, location):
            raise DataError(problems)
        if data.get("include"):
            self.follow(data["include"], location, trail)
        if isinstance(block := data.get("system"), dict):
            self.add_block(block, path)
        for section in _SECTIONS:
            for name, entry in (data.get(section) or {}).items():
                self.add(section, name, entry, location)
        taken = {
            key: line for key, line in parsed.lines.items() if self.raw.location.files.get(key[:2]) == path
        }
        self.raw.location.lines.update(taken)

    def add_block(self, block: Data, path: Path) -> None:
        """An included `system` block fills in what the process's own leaves open."""
        own = self.raw.data["system"] = copy(self.raw.data.get("system", {}))  # a merge needs it as written
        files = self.raw.location.files
        folder = path.parent.relative_to((self.raw.location.file or Path()).parent)
        for key, entry in block.items() if isinstance(own, dict) else ():
            if key == "libraries":
                entry = [(folder / str(name)).as_posix() for name in _listed(entry)]
            if key not in own:
                own[key], files["system", key] = entry, path
            elif key == "libraries":
                files |= {("system", key, n): path for n, _ in enumerate(entry, len(_listed(own[key])))}
                own[key] = [*_listed(own[key]), *entry]
            elif isinstance(entry, dict) and isinstance(own[key], dict):
                taken = set(map(fold, own[key]))
                added = {name: item for name, item in entry.items() if fold(name) not in taken}
                files |= {("system", key, name): path for name in added}
                own[key] = added | own[key]

    def add(self, section: str, name: str, entry: object, location: Location) -> None:
        if (known := self.known.get((section, fold(name)))) is not None:
            earlier, file = known
            if section == "parameters" or earlier != entry:
                message = f"{quoted(name)} stands in {file} too. Keep it in one file, or rename one."
                raise DataError([location.problem((section, name), message)])
            return
        self.known[section, fold(name)] = (entry, location.file)
        if section == "parameters" and isinstance(entry, dict):
            entry = {"shared": True, **entry}
        self.entries[section][name] = entry
        self.raw.location.files[section, name] = location.file or Path()


def _listed(given: object) -> list[object]:
    return given if isinstance(given, list) else [given] if given else []


def _misplaced(data: object, location: Location) -> list[Problem]:
    advice = f"An included file holds only {listing((*_SECTIONS, 'system'))}, each with keys and values."
    if not isinstance(data, dict):
        return [location.problem((), advice)]
    wrong = [
        k
        for k, v in data.items()
        if k not in _KEYS or (k in (*_SECTIONS, "system") and not isinstance(v, dict | None))
    ]
    return [location.problem((key,), f"found {quoted(key)}. {advice}") for key in wrong[:1]]
