"""Options and output that `sweep`, `simulate`, `sensitivity` and `solve` share."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from lci.cli.common import notify, say, terminal_width
from lci.cli.text_table import wrapped

if TYPE_CHECKING:
    from lci.documents.plots import Picture
    from lci.engine import Calculator
    from lci.writing import Output

FlowOption = Annotated[
    list[str] | None,
    typer.Option("--flow", metavar="NAME", help="Report only this flow or score. Repeatable."),
]
PlotOption = Annotated[Path | None, typer.Option("--plot", metavar="FILE", help="Draw a .png or .svg chart.")]


def output_for(ready: Calculator, *paths: Path | None, table: Path | None = None) -> Output:
    """Where a run on `ready` writes. It refuses `paths` now if it would refuse them after the work."""
    from lci.writing import Output

    files = Output(read=[*ready.files_read, table])
    files.check(*paths)
    return files


@contextmanager
def writing(files: Output, plot: Path | None, picture: Picture | None) -> Iterator[None]:
    """Saves the picture, and what the block writes to `files`, if the block succeeds."""
    with files:
        if plot and picture:
            files.write(plot, picture.data)
        yield
    notify([*files.notices, *(picture.notices if picture else ())])


def print_line(text: str = "") -> None:
    """A line of text, broken between words where it is too long for the window."""
    say("\n".join(wrapped(text, terminal_width(), indent="    " if text.startswith(" ") else "")))


def print_methods(ready: Calculator) -> None:
    from lci.analysis.flow_rows import method_texts

    for text in method_texts(ready):
        print_line(f"\nMethod: {text}")
