"""The parts on where a process comes from: references, people, dates and how to cite it."""

from __future__ import annotations

from collections.abc import Iterator

from lci.documents.documentation.blocks import (
    Block,
    Bullets,
    Column,
    Fields,
    Paragraph,
    Row,
    Span,
    Table,
    Text,
    plain,
)
from lci.documents.documentation.repeats import Passages
from lci.documents.documentation.spans import fields, linked, stacked, words
from lci.model import Actor, Process, Review
from lci.model.documentation import SIGN_OFF, same_version
from lci.phrases import fold, sentences
from lci.version import __version__

TOOL = f"lci {__version__}"
_LONGEST_LABEL = 60  # characters in a source's key that stands in a column of its own


def references(process: Process, passages: Passages) -> Iterator[Block]:
    rows = []
    for key in sorted(process.sources, key=fold):
        source = process.sources[key]
        notes = (passages.once(source.description or "", "References"), sentences(*source.descriptors()))
        rows.append((key, stacked(linked(source.citation()), *(words(note, "note") for note in notes))))
    if any(len(key) > _LONGEST_LABEL for key in process.sources):
        # An imported key is often the start of the citation itself.
        yield Bullets(
            [text if plain(text).startswith(key) else stacked(words(key, "bold"), text) for key, text in rows]
        )
    elif rows:
        yield Fields(rows)


def _actor(actor: Actor | None) -> str:
    parts = (actor.name, actor.address, actor.email, actor.telephone, actor.website) if actor else ()
    return ", ".join(filter(None, parts))


def control_fields(process: Process) -> Fields:
    control = process.control
    return fields(
        ("Version", process.version),
        ("Date Created", control.created),
        ("Last Updated", control.updated),
        ("Point of Contact", _actor(control.contact)),
        ("Data Set Owner", _actor(control.owner)),
        ("Data Generator", _actor(control.generator)),
        ("Data Documentor", _actor(control.documentor)),
        ("Copyright", control.copyright and "The data set is protected by copyright."),
        ("Process ID", process.uuid),
        ("Generated With", TOOL),
        ("Notes", control.notes),
    )


def sign_off(process: Process) -> Iterator[Block]:
    """Who prepared, reviewed and approved the process, with room to sign."""
    rows = [Row([*map(words, signer), []]) for signer in process.control.sign_off(process.version)]
    yield Table(
        "Preparation, Review and Approval",
        [Column(title, room=room) for title, room in SIGN_OFF.items()],
        rows,
    )


def revisions(process: Process) -> Iterator[Block]:
    if revisions := process.control.revisions:
        yield Fields([(str(revision.date), words(revision.note)) for revision in revisions])


def reviews(process: Process) -> Iterator[Block]:
    if reviews := process.control.reviews:
        yield Fields([(review.type or "Review", _review(review, process.version)) for review in reviews])


def _review(review: Review, version: str | None) -> Text:
    remark = "" if review.version else "The version that it covered is not recorded."
    if review.version and not same_version(review.version, version):
        remark = "That is not the current version."
    facts = review.model_copy(update={"details": None}).account()
    return stacked(words(_actor(review.reviewer)), words(sentences(facts, remark)), words(review.details))


def citation(process: Process) -> Iterator[Block]:
    control = process.control
    yield Paragraph(linked(process.citation()))
    if control.publication:
        source = process.source(control.publication)
        original = (source.citation() if source else "") or control.publication
        yield Paragraph([Span("Cite also the publication that the data come from: "), *linked(original)])
