"""Searching the listed flows."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

from lci.errors import UsageError
from lci.phrases import quoted
from lci.substances.compartments import Compartment
from lci.substances.lists import listed_flow
from lci.substances.names import meaning_of, near_names
from lci.substances.resolver import WrittenFlow, identify
from lci.substances.spellings import cas_number, name_key, plain_digits
from lci.substances.table import Substance, substance_table


@dataclass(frozen=True)
class FoundFlow:
    """A flow of the Federal list. `flow` is what to write in a process file to get it."""

    flow: str
    flowable: str
    context: str
    id: str
    unit: str
    cas: str
    formula: str

    def to_dict(self) -> dict[str, Any]:
        return dict(vars(self))


def find_flows(text: str) -> list[FoundFlow]:
    """The listed flows for a name, part of one, a synonym, a formula or a CAS number, the best fit first.

    Each substance is given in its widest compartments, or in the one that `text` names, as `CO2 [air]` does.
    """
    if not isinstance(text, str) or not name_key(text):
        raise UsageError(
            f"found {quoted(text)} where a name, formula or CAS number belongs, such as methane."
        )
    asked = identify(WrittenFlow(text.strip()))
    substances = _substances(asked.name, asked.substance)
    if asked.factor != 1:  # the listed name would turn an amount of N2O-N into one of N2O
        substances = substances[:1]
    results = []
    for substance in substances:
        places = [asked.compartment] if asked.compartment else map(Compartment, substance.media)
        for place in places:
            if listed := listed_flow(substance, place, "fedefl"):
                results.append(
                    FoundFlow(
                        flow=f"{substance.name if asked.factor == 1 else asked.name} [{listed.context}]",
                        flowable=listed.name,
                        context=listed.context,
                        id=listed.id,
                        unit=listed.unit,
                        cas=listed.cas,
                        formula=substance.formula,
                    )
                )
    return results


def _substances(text: str, exact: Substance | None) -> list[Substance]:
    """The substance that `text` means or nearly spells; those with its formula or CAS; then its words."""
    table, cas, formula = substance_table(), cas_number(text), plain_digits(text)
    names = [exact.name] if exact else [table.all_names.get(name, name) for name in near_names(text)]
    names += [s.name for s in table.substances if exact and s.flowable == exact.flowable]
    names += [s.name for s in table.substances if s.formula == formula or (cas and s.cas == cas)]
    if not cas:
        names += _with_words(text)
    if not names and (meaning := meaning_of(start := re.split(r", | ?\(| from ", text)[0])):
        return _substances(start, meaning.substance)  # as for 'CH4, enteric'
    return [table[name] for name in dict.fromkeys(names)]


def _with_words(text: str) -> list[str]:
    """The substances with all these words in a name: first at the start of a word, then within one."""
    end = "(?![a-z])" if len(text) <= 2 else ""  # PM finds PM10, but CO not copper
    words = [re.compile(rf"(?<![a-z]){re.escape(word)}{end}") for word in _plain(text).split()]
    keys = [name_key(word) for word in text.split()]
    at_start, within = [], []
    for name, substance in substance_table().all_names.items():
        if all(word.search(_plain(name)) for word in words):
            at_start.append((name != substance, len(name), substance))
        elif len(text) > 4 and all(key in name_key(name) for key in keys):
            within.append((name != substance, len(name), substance))
    return [substance for *_, substance in sorted(at_start) + sorted(within)]


def _plain(text: str) -> str:
    return text.casefold().replace(",", " ")
