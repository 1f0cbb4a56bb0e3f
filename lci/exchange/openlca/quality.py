"""The data quality systems that a package ships, so that scores keep their meaning."""

from __future__ import annotations

from collections.abc import Sequence

from lci.exchange.openlca.vocabulary import EPA_FLOW_MATRIX, EPA_PROCESS_MATRIX, UNNAMED_SCORES
from lci.model import derived_id
from lci.model.pedigree import FLOW_INDICATORS, PROCESS_INDICATORS, is_epa, scores_text
from lci.plain_data import Data


def quality_system(name: str | None, width: int, *, of_flows: bool) -> Data:
    """The EPA matrix for `epa`. Any other system has `width` numbered indicators, and an id of its own."""
    if is_epa(name):
        uuid, kind = (EPA_FLOW_MATRIX, "Flow") if of_flows else (EPA_PROCESS_MATRIX, "Process")
        indicators = FLOW_INDICATORS if of_flows else PROCESS_INDICATORS
        text = "The criteria are given in short. The matrix is the US EPA's (Edelen and Ingwersen)."
        title = f"US EPA - {kind} Pedigree Matrix"
    else:
        title = name or UNNAMED_SCORES
        uuid = derived_id("quality system", title, str(width))
        indicators = {f"Indicator {number + 1}": ("",) * 5 for number in range(width)}
        text = "Scores from 1 to 5, in the order in which the process gives them."
    return {
        "@id": uuid,
        "name": title,
        "description": text,
        "hasUncertainties": False,
        "indicators": [
            {
                "name": indicator,
                "position": position,
                "scores": [
                    {"position": score, "label": str(score), "description": criterion}
                    for score, criterion in enumerate(criteria, 1)
                ],
            }
            for position, (indicator, criteria) in enumerate(indicators.items(), 1)
        ],
    }


def entry(scores: Sequence[int | None], width: int) -> str:
    """`(1;n.a.;3)`. openLCA cuts off the outer characters unchecked, so the brackets are needed."""
    padded = [*scores, *[None] * (width - len(scores))][:width]
    return f"({scores_text(padded, ';')})" if any(padded) else ""
