"""Linking processes to the providers in their own folder, in libraries and among the bundled processes."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

from lci.collector import collector_paused
from lci.engine import Member, Shelf, System, as_process
from lci.engine.providers import Providers
from lci.engine.supply_chain import SupplyChain
from lci.errors import DataError, UsageError
from lci.files import StrPath, bundled
from lci.library.folders import bundled_files, load
from lci.library.libraries import file_key, folder_contents, library_shelf
from lci.model import Process

Libraries = StrPath | Iterable[StrPath]


class Linker:
    """Links processes to `given` ones and to libraries.

    Each library is read once, and only if it is searched.
    """

    def __init__(
        self, tops: Sequence[Process], libraries: Libraries | None, given: Sequence[Process] = ()
    ) -> None:
        self._known = {file_key(file): process for process in tops if (file := process.location.file)}
        self._shelves: dict[tuple[str, bool], Shelf] = {}
        self._given = [Shelf(lambda: map(Member.outline, given), is_own=True)] if given else []
        self._searches = libraries is not None
        self._libraries = [self._library(path) for path in _paths(libraries or ())]

    def _library(self, path: Path) -> Shelf:
        if (key := (os.path.realpath(path), True)) not in self._shelves:
            self._shelves[key] = library_shelf(path, self._known)
        return self._shelves[key]

    def _folder(self, folder: Path, **kind: bool) -> Shelf:
        read = partial(folder_contents, folder, self._known, below=False)
        return self._shelves.setdefault((os.path.realpath(folder), False), Shelf(read, package=None, **kind))

    def _of_block(self, owner: Process) -> Iterable[Shelf]:
        folder = owner.location.file.parent if owner.location.file else Path()
        for number, name in enumerate(owner.system.libraries if owner.system else ()):
            try:
                yield self._library(Path(os.path.normpath(folder / name.replace("\\", "/"))))
            except UsageError as error:
                message = f"libraries: {error}{owner.location.advice_on_folder}"
                raise DataError([owner.location.problem(("system", "libraries", number), message)]) from None

    @collector_paused()
    def link(self, process: Process, like: Process | None = None) -> System:
        """A process without a `system` block takes the libraries, providers and allocation of `like`."""
        owner = like if like and not process.system else process
        shelves = list(self._given)
        if self._searches or owner.system:
            file, stand_ins = process.location.file, bundled("processes")
            # The bundled processes come last even for one of their own, so that a library can replace them.
            if file and file.resolve().parent != stand_ins.resolve():
                shelves.append(self._folder(file.parent, is_own=True))
            shelves += [*self._libraries, *self._of_block(owner), self._folder(stand_ins, is_bundled=True)]
        providers = Providers(Member.outline(process).completed(), list(dict.fromkeys(shelves)), owner)
        return System(SupplyChain(providers), partial(self.link, like=process))


def _paths(libraries: Libraries) -> list[Path]:
    return [Path(libraries)] if isinstance(libraries, str | os.PathLike) else list(map(Path, libraries))


def link(process: Process, library: Iterable[Process] = (), *, libraries: Libraries | None = None) -> System:
    """A process with all that supplies its tracked flows, directly or not.

    Providers come from the processes in `library`. With `libraries`, which names folders and packages, or
    with a `system` block, they also come from the process's own folder, those libraries and the bundled ones.
    """
    given = [library] if isinstance(library, Process | str) else library
    process, others = as_process(process), list({id(one): as_process(one) for one in given}.values())
    return Linker([process], libraries, [process, *others]).link(process)


def link_upstream(processes: Sequence[Process], libraries: Libraries = ()) -> list[System]:
    """A system for each loaded process, as `--upstream` gives it."""
    return list(map(Linker(processes, libraries).link, processes))


def find_members(text: str, libraries: Libraries) -> list[Member]:
    """The processes in the libraries, or else the bundled ones, that have all words of `text`."""
    shelves = [library_shelf(path, {}) for path in _paths(libraries)]
    shelves = shelves or [Shelf(lambda: [Member.outline(load(file)) for file in bundled_files().values()])]
    return [member for shelf in shelves for member in sorted(shelf.matching(text), key=lambda m: m.handle)]


def list_processes(text: str = "", libraries: Libraries = ()) -> list[Process]:
    """The bundled processes, or those in `libraries`. With `text`, those that have its words.

    They are looked for in each process's name and in the names of its products.
    """
    return [member.load() for member in find_members(text, libraries)]
