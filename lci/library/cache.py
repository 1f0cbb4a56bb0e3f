"""What linking needs of a library's processes, kept in the user's cache folder.

A cache file holds numbers and JSON, never code. One that is missing, damaged, or from other content or
another lci is passed over, and one that cannot be written is done without.
"""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import orjson

from lci.engine.members import Member, Port
from lci.errors import Problem
from lci.model import Process
from lci.notices import Notice, Weight
from lci.own_files import cache_folder, keep_in_cache

Entry = tuple[Member, Any]  # a process, and plain data that says where it came from

_FIELDS = ("handle", "name", "uuid", "location", "products", "method", "shares", "tables", "parameters")
_FLAGS = ("is_uncertain", "has_ranges", "is_live")


@cache
def _code() -> str:
    """Changes with any of lci's own files, as another lci may read or compile a process otherwise."""
    files = sorted(path for path in Path(__file__).parents[1].rglob("*.*") if path.suffix != ".pyc")
    return str([(path.name, (state := path.stat()).st_size, state.st_mtime_ns) for path in files])


def _file(key: str) -> Path:
    return cache_folder() / "libraries" / hashlib.sha256(os.fsencode(key)).hexdigest()


def _seal(body: bytes | memoryview) -> bytes:
    digest = hashlib.sha256(_code().encode())
    digest.update(body)
    return digest.digest()


def store(key: str, entries: Sequence[Entry], rest: Any = None) -> None:
    """`rest` is any other plain data."""
    ports: dict[Port, int] = {}
    # Units of a process's own are not kept. Such a process is live, and gets them again when it is linked.
    numbers = [ports.setdefault(port, len(ports)) for member, _ in entries for port in member.ports]
    amounts = [m.amounts if len(m.amounts) else np.zeros(len(m.ports)) for m, _ in entries]
    members = [
        [*(getattr(m, name) for name in (*_FIELDS, *_FLAGS)), len(m.ports), _notices_data(m.notices), origin]
        for m, origin in entries
    ]
    with suppress(orjson.JSONEncodeError):  # as for a file whose name is no text
        text = orjson.dumps([[port[:-1] for port in ports], members, rest])
        arrays = np.array([numbers, np.concatenate([[], *amounts])], "<f8")
        body = len(numbers).to_bytes(8, "little") + arrays.tobytes() + text
        keep_in_cache(_file(key), _seal(body) + body)


def stored(key: str, loader: Callable[[Any], Callable[[], Process]]) -> tuple[list[Entry], Any] | None:
    """What `store` was given. `loader` gives the function that loads a process from where it came from."""
    try:
        content = memoryview(_file(key).read_bytes())
    except OSError:
        return None
    if content[:32] != _seal(body := content[32:]):
        return None
    size = int.from_bytes(body[:8], "little")
    numbers, amounts = np.frombuffer(body, "<f8", 2 * size, 8).reshape(2, size)
    table, members, rest = orjson.loads(body[8 + 16 * size :])
    distinct = [Port(*port) for port in table]
    ports = [distinct[number] for number in numbers.astype(np.intp).tolist()]
    ends = pairwise(np.cumsum([0, *(own[-3] for own in members)]).tolist())
    entries = []
    for (*values, _, notices, origin), (start, stop) in zip(members, ends, strict=True):
        member = Member(
            **dict(zip((*_FIELDS, *_FLAGS), values, strict=True)),
            ports=ports[start:stop],
            amounts=amounts[start:stop],
            notices=_notices_from(notices),
            load=loader(origin),
        )
        entries.append((member, origin))
    return entries, rest


def _notices_data(notices: Sequence[Notice]) -> list[Any]:
    return [[notice.problem.to_dict(), notice.weight.value, notice.topic] for notice in notices]


def _notices_from(data: Sequence[Any]) -> list[Notice]:
    return [
        Notice.of(Problem(own["message"], own["file"], own["line"], own["cell"]), Weight(weight), topic)
        for own, weight, topic in data
    ]
