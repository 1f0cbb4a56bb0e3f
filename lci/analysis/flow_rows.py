"""A calculator's rows, which are its flows and then any scores: picking them, and describing them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from lci.engine import Calculator, FlowInfo, FlowKey, Score, Scored
from lci.errors import FlowLookupError
from lci.phrases import fold, listing, quoted, sentences


def scores(ready: Calculator) -> dict[int, Score]:
    """The scores, by their places in `ready.flows`."""
    return dict(enumerate(ready.scores, len(ready.rows))) if isinstance(ready, Scored) else {}


def rows_of(ready: Calculator, name: FlowKey) -> dict[int, float]:
    """The places in `ready.flows` of the flow with this name or label, with factors to the first's unit."""
    try:
        return dict(ready.index.find(name))
    except FlowLookupError:
        if labelled := ready.index.labelled(str(name)):  # as for Heat, beside 'Heat (avoided)'
            return {labelled[0]: 1.0}
        of_method = [s.name for s in scores(ready).values() if fold(s.name).startswith(f"{fold(str(name))} ")]
        if of_method and str(name) not in ready.index:
            options = listing(map(quoted, of_method), "or")
            raise FlowLookupError(f"{quoted(name)} could be {options}. Name one of these scores.") from None
        raise


def flow_rows(ready: Calculator, names: Iterable[str] | None = None) -> list[int]:
    """The places of the named flows and scores. No names means all, and naming no score means all scores."""
    rows = list(dict.fromkeys(row for name in names or () for row in rows_of(ready, name)))
    if not rows:
        return list(range(len(ready.flows)))
    return rows if any(ready.flows[row].is_score for row in rows) else [*rows, *scores(ready)]


def row_data(flow: FlowInfo) -> dict[str, Any]:
    """A flow or score in JSON: the fields of `lci calc --json`, and a flow's side."""
    if flow.is_score:
        return {"name": flow.flow, "unit": flow.unit}
    keys = ("flow", "id", "category", "kind", "direction", "unit", *(["avoided"] if flow.avoided else []))
    return {key: getattr(flow, key) for key in keys}


def rows_data(
    ready: Calculator, rows: Sequence[int], figures: Callable[[int], dict[str, Any]]
) -> dict[str, Any]:
    """The JSON fields `flows` and, where there are scores, `impacts`, with each row's `figures`."""
    data: dict[str, Any] = {"flows": []}
    for row in rows:
        flow = ready.flows[row]
        data.setdefault("impacts" if flow.is_score else "flows", []).append(row_data(flow) | figures(row))
    return data | methods_data(ready)


def methods_data(ready: Calculator) -> dict[str, Any]:
    """The JSON field `impact_details`, where there are scores."""
    details = [score.details() for score in scores(ready).values()]
    return {"impact_details": details} if details else {}


def method_texts(ready: Calculator) -> list[str]:
    """For each method behind the scores: its source, and the choices that were made."""
    choices: dict[str, dict[str, None]] = {}
    for score in scores(ready).values():
        choices.setdefault(f"{score.method}, {score.covers}", {}).update(dict.fromkeys(score.choices))
    return [sentences(method, *own) for method, own in choices.items()]
