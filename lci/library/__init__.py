"""Processes as files in folders.

`folders` finds and loads them, and `upstream` links them to their providers. The other files each serve one
command. `new_files` writes process files, and `imports` makes them from the `data_sets` in its
`sources`. `checks` gathers the `findings` about each process, and what it lacks for the `commons`.
`outlines` tells which process a file holds without loading it. `versions` pairs old and new processes for a
diff. `documents` writes one result's documents, and `building` those of a process. `folder_build` builds
many on `workers`, skips those that `build_records` shows to be unchanged, and writes the `index`.
"""

from lci.library.checks import check
from lci.library.folders import bundled_files, expand, list_processes, load, locate
from lci.library.new_files import new, save
from lci.library.upstream import link_upstream
from lci.library.versions import diff

__all__ = [
    "bundled_files",
    "check",
    "diff",
    "expand",
    "link_upstream",
    "list_processes",
    "load",
    "locate",
    "new",
    "save",
]
