"""Processes as files in folders.

`folders` finds and loads them. `upstream` links them to the providers in `libraries`, whose
summaries are kept in the `cache`. The other files each serve one command.
`new_files` writes process files, and `imports` makes them from the `data_sets` in its
`sources`. `checks` gathers the `findings` about each process, and what it lacks for the `commons`.
`outlines` tells which process a file holds without loading it. `versions` pairs old and new processes for a
diff. `documents` writes one result's documents, and `building` those of a process. `folder_build` builds
many on `workers`, skips those that `build_records` shows to be unchanged, and writes the `index`.
"""

from lci.library.checks import check
from lci.library.folders import bundled_files, expand, load, locate
from lci.library.new_files import new, save
from lci.library.upstream import link, link_upstream, list_processes
from lci.library.versions import diff

__all__ = [
    "bundled_files",
    "check",
    "diff",
    "expand",
    "link",
    "link_upstream",
    "list_processes",
    "load",
    "locate",
    "new",
    "save",
]
