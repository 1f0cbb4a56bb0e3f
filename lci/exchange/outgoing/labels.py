"""Names, categories and texts for tools that read a CSV file, and that tell things apart by name."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from itertools import chain, count
from typing import Literal

from lci.exchange.description import bullets, joined
from lci.exchange.outgoing import narrative
from lci.exchange.outgoing.flat import FlatExchange, FlatProcess
from lci.model.pedigree import scores_text
from lci.notices import Weight
from lci.phrases import fold
from lci.substances import category_in

FORMULA_MARKS = ("=", "+", "-", "@")  # a spreadsheet runs a cell that starts with one
STAND_IN = "An empty stand-in for a flow that no exported process supplies. Link your own in its place."
_LAND_UNITS = ("m2", "m2*a")


class Labels:
    """Gives each thing a name of its own. Case and spacing do not tell names apart."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(map(fold, taken))
        self._given: dict[Hashable, str] = {}

    def of(self, thing: Hashable, name: str, detail: str = "") -> str:
        """The name that the thing has already, or else `name`, with `detail` or a number if that is taken."""
        if thing not in self._given:
            plain = [name, f"{name} ({detail})"] if detail else [name]
            numbered = (f"{name} ({number})" for number in count(2))
            label = next(text for text in chain(plain, numbered) if fold(text) not in self._taken)
            self._taken.add(fold(label))
            self._given[thing] = label
        return self._given[thing]


def elementary_category(flow: FlatExchange, flow_list: Literal["ecoinvent", "simapro"]) -> str | None:
    """A flow's category in a list's words, also if its substance is unlisted. None without a compartment."""
    match = flow.exchange.info.match
    if flow.identity.is_listed:
        return flow.identity.category
    if match is None or match.compartment is None:
        return None
    category = category_in(match.compartment, flow_list)
    if category and not match.compartment.is_emission and flow.unit.name in _LAND_UNITS:
        return f"{category.partition('/')[0]}/land"
    return category


def process_comment(flat: FlatProcess) -> str:
    """All of a process's text, for a tool that has one field for it. Call it last: it repeats the doubts."""
    process = flat.process
    control = process.control
    actors = {"Generator": control.generator, "Documentor": control.documentor, "Owner": control.owner}
    facts = {
        "Location": flat.metadata.location,
        "Version": process.version,
        "Valid from": process.metadata.valid_from,
        "Valid until": process.metadata.valid_until,
        "Data quality scores": scores_text(process.metadata.dqi, ", "),
        **{role: actor and actor.name for role, actor in actors.items()},
    }
    sources = (
        "\n  ".join([f"{key}: {source.citation()}", *source.descriptors()])
        for key, source in process.sources.items()
    )
    doubts = (  # with all of their subjects, where a notice names only the first of many
        sentence.replace("{}", ", ".join(dict.fromkeys(subjects)))
        for (weight, sentence), subjects in flat.notes.cases.items()
        if weight is Weight.AMOUNT
    )
    parts = {
        "Warnings about this export": bullets(doubts),
        "Data set": "\n".join(f"{title}: {text}" for title, text in facts.items() if text),
        "Sources": bullets(sources),
    }
    text = joined(narrative.description(flat, with_fields=()), parts)
    return text if process.summary else f"{process.name}\n\n{text}"  # a heading starts like a formula


def exchange_comment(flow: FlatExchange) -> str:
    """An exchange's text, with its own name if the package calls it otherwise, and its scores."""
    info = flow.exchange.info
    scores = scores_text(flow.exchange.flow.dqi, ", ")
    parts = [
        f"{info.with_folder}." if flow.identity.name not in (info.name, info.flow) else "",
        narrative.exchange_text(flow),
        f"Data quality scores: {scores}." if scores else "",
    ]
    return " ".join(filter(None, parts))
