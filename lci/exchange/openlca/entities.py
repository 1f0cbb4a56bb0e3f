"""The data sets of a JSON-LD package, 1.x or 2.x, read without trusting their shape."""

from __future__ import annotations

import json
from collections.abc import Iterator
from functools import lru_cache
from typing import Any
from urllib.parse import unquote

import orjson

from lci import limits
from lci.drafts.draft import as_id, as_number, tidy_text
from lci.errors import DataError
from lci.exchange.incoming.package import Package, stem
from lci.exchange.openlca.vocabulary import FOLDERS
from lci.phrases import one_line

_REPOSITORY_FOLDERS = dict(FOLDERS.values())
_ROUND = bytes.maketrans(b"{[]}", b"(())")
_NO_BRACKETS = bytes(set(range(256)) - set(b"{[]}"))

# Names, sources and boilerplate recur all through a database.
_tidy = lru_cache(maxsize=2048)(tidy_text)
_tidy_line = lru_cache(maxsize=2048)(lambda text: one_line(tidy_text(text)))


class Entity:
    """A JSON object. A field that is absent, or of the wrong type, reads as empty."""

    __slots__ = ("fields",)

    def __init__(self, fields: object = None) -> None:
        self.fields: dict[str, Any] = fields if isinstance(fields, dict) else {}

    def __bool__(self) -> bool:
        return bool(self.fields)

    def __getitem__(self, key: str) -> Entity:
        child = self.fields.get(key)
        return _ABSENT if child is None else Entity(child)

    @property
    def id(self) -> str:
        return as_id(self.raw("@id")) if self.fields else ""

    @property
    def name(self) -> str:
        return self.line("name")

    def raw(self, key: str) -> str:
        value = self.fields.get(key)
        if value is None:
            return ""
        if isinstance(value, str):  # JSON allows half a surrogate pair
            return value if value.isascii() else value.encode(errors="replace").decode()
        return str(value) if isinstance(value, (int, float)) else ""

    def text(self, key: str) -> str:
        return _tidy(text) if (text := self.raw(key)) else ""

    def line(self, key: str) -> str:
        return _tidy_line(text) if (text := self.raw(key)) else ""

    def number(self, key: str, default: float | None = None) -> float | None:
        """None if the field holds something other than a finite number."""
        value = self.fields.get(key)
        return default if value is None else as_number(value)

    def flag(self, *keys: str, default: bool = False) -> bool:
        """The first of these fields that is present: 2.x's name, then 1.x's. Some scripts write "TRUE"."""
        for key in keys:
            if (value := self.fields.get(key)) is not None:
                return value if isinstance(value, bool) else str(value).strip().lower() in ("true", "1")
        return default

    def each(self, key: str) -> list[Entity]:
        value = self.fields.get(key)
        return [Entity(item) for item in value if isinstance(item, dict)] if isinstance(value, list) else []


_ABSENT = Entity()


def _parsed(data: bytes) -> object:
    try:
        return orjson.loads(data)
    except orjson.JSONDecodeError:  # the slower reader also takes NaN, a byte-order mark and UTF-16
        return json.loads(data)


def _may_be_deep(data: bytes) -> bool:
    """A quick test that clears ordinary data sets: their brackets cancel out within a few levels."""
    brackets = data.translate(_ROUND, _NO_BRACKETS)
    for _ in range(limits.DATA_SET_DEPTH // 4):
        brackets = brackets.replace(b"()", b"")
    return len(brackets) > limits.DATA_SET_DEPTH // 2


def _is_too_deep(fields: dict[str, Any]) -> bool:
    level: list[Any] = [fields]
    for _ in range(limits.DATA_SET_DEPTH):
        items = (
            item
            for container in level
            for item in (container.values() if type(container) is dict else container)
        )
        if not (level := [item for item in items if type(item) in (dict, list)]):
            return False
    return True


def _category_of(file: str) -> str:
    folders = file.replace("\\", "/").split("/")[:-1]
    start = next((at for at, name in enumerate(folders, 1) if name in _REPOSITORY_FOLDERS.values()), 0)
    return "/".join(map(unquote, folders[start:]))


class Database:
    def __init__(self, package: Package) -> None:
        self.package = package
        self._files: dict[str, dict[str, str]] = {}
        self._read: dict[str, Entity] = {}
        self._categories: dict[str, str] = {}
        self._searched: set[str] = set()
        self._is_repository = not (package.files("processes", ".json") or package.files("flows", ".json"))

    def files(self, folder: str) -> list[str]:
        """The data sets of one type, which is named by its folder in an ordinary package."""
        if self._is_repository:
            return self.package.files_below(_REPOSITORY_FOLDERS.get(folder, folder), ".json")
        return self.package.files(folder, ".json")

    def read(self, file: str) -> Entity:
        data = self.package.read(file)
        try:
            entity = Entity(_parsed(data))
            is_too_deep = _may_be_deep(data) and _is_too_deep(entity.fields)
        except (ValueError, RecursionError) as error:
            entity, is_too_deep = Entity(), isinstance(error, RecursionError)
        if is_too_deep:
            raise self.package.refusal(
                file, f"is nested deeper than the limit of {limits.DATA_SET_DEPTH} levels"
            )
        if not entity:
            raise DataError("this is not a JSON data set. Export the package again.")
        if self._is_repository:
            entity.fields.setdefault("category", _category_of(file))
        return entity

    def _cached(self, file: str) -> Entity:
        if file not in self._read:
            try:
                self._read[file] = self.read(file)
            except DataError:
                self._read[file] = Entity()  # reported as missing by whatever needs it
        return self._read[file]

    def all(self, folder: str) -> Iterator[Entity]:
        return filter(None, map(self._cached, self.files(folder)))

    def _by_id(self, folder: str) -> dict[str, str]:
        if folder not in self._files:
            self._files[folder] = {as_id(stem(file)): file for file in self.files(folder)}
        return self._files[folder]

    def has(self, folder: str, reference: Entity) -> bool:
        return reference.id in self._by_id(folder)

    def get(self, folder: str, reference: Entity) -> Entity:
        """The data set that a reference points at; empty if the package lacks it."""
        by_id, wanted = self._by_id(folder), reference.id
        if wanted and wanted not in by_id and folder not in self._searched:
            self._searched.add(folder)  # files need not be named after their ids
            by_id |= {self._cached(file).id: file for file in self.files(folder)}
        return self._cached(by_id[wanted]) if wanted and wanted in by_id else Entity()

    def category(self, entity: Entity) -> str:
        """2.x has the path as text; 1.x has a chain of references."""
        reference = entity["category"]
        if not reference.id:
            return self._path(reference) or entity.line("category")
        if reference.id not in self._categories:
            self._categories[reference.id] = self._path(reference)
        return self._categories[reference.id]

    def _path(self, reference: Entity) -> str:
        path: list[str] = []
        seen = set()
        while reference and reference.id not in seen:
            seen.add(reference.id)
            category = self.get("categories", reference) or reference
            path = [category.line("category"), category.name, *path]
            reference = category["category"]
        return "/".join(filter(None, path))
