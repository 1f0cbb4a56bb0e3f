"""The table of formats. A new one is a folder beside this file, and an entry here.

Writers and readers are named, not imported, so that the command line can list the formats quickly.
"""

from __future__ import annotations

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import TYPE_CHECKING, cast

from lci.errors import UsageError
from lci.phrases import listing, quoted

if TYPE_CHECKING:
    from lci.exchange.incoming.reader import Reader
    from lci.exchange.outgoing.writer import Writer


@dataclass(frozen=True, kw_only=True)
class Format:
    name: str  # as given to --to
    title: str
    suffix: str = ".zip"  # with any other, the writer gives a single file
    signature: bytes = b""  # how such a single file starts, which tells it from the user's own
    writer: str  # module:class, within this package
    reader: str | None = None  # the same; None for a format that is only exported

    def writer_class(self) -> type[Writer]:
        return cast("type[Writer]", resolve_name(f"lci.exchange.{self.writer}"))

    def reader_class(self) -> type[Reader] | None:
        return cast("type[Reader]", resolve_name(f"lci.exchange.{self.reader}")) if self.reader else None


FORMATS = (
    Format(
        name="openlca",
        title="JSON-LD for openLCA",
        writer="openlca.writer:JsonLdWriter",
        reader="openlca.reader:JsonLdReader",
    ),
    Format(
        name="gabi", title="ILCD for GaBi", writer="ilcd.writer:GabiWriter", reader="ilcd.reader:IlcdReader"
    ),
    Format(name="ilcd", title="plain ILCD", writer="ilcd.writer:IlcdWriter", reader="ilcd.reader:IlcdReader"),
    Format(
        name="simapro",
        title="CSV for SimaPro",
        suffix=".csv",
        signature=b"{SimaPro",
        writer="simapro.writer:SimaProWriter",
    ),
    Format(name="brightway", title="CSV files for Brightway", writer="brightway.writer:BrightwayWriter"),
)


def reader_classes() -> list[type[Reader]]:
    """Each reader once, in the order of the table."""
    return list(dict.fromkeys(filter(None, (known.reader_class() for known in FORMATS))))


def format_named(name: str) -> Format:
    wanted = str(name).lower()
    for known in FORMATS:
        if known.name == wanted:
            return known
    advice = f"Choose {listing((known.name for known in FORMATS), 'or')}."
    if "gbx" in wanted:
        advice += " GaBi's own .gbx is closed; gabi writes the ILCD that it imports."
    raise UsageError(f"{quoted(name)} is not a format to export to. {advice}")
