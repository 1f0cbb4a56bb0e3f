"""Data quality scores, weighted by what each elementary flow adds to the result."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from lci.documents.documentation.blocks import Block
from lci.documents.documentation.inventory import quality_legend
from lci.documents.documentation.repeats import under_titles
from lci.documents.system.report import Report, paragraph, row, table
from lci.model.pedigree import Legend
from lci.phrases import sentences

_LEAST_READ = 0.001  # a package's process takes time to read, so it must have this share of the result


def quality(report: Report) -> Iterator[Block]:
    network, sizes = report.network, np.abs(report.solved.amounts * report.weights)
    if not sizes.any():
        return
    sizes /= sizes.sum()
    scores: dict[tuple[Legend, int], list[tuple[float, float]]] = defaultdict(list)  # each with its share
    legends: list[Block] = []
    unscored = unread = 0.0
    for node, (member, _) in enumerate(network.nodes):
        shares, places = sizes[network.entries(node)], network.place[network.entries(node)]
        if not shares.any() or (member.package and shares.sum() < _LEAST_READ):
            unread += shares.sum()
            continue
        process = member.load()
        about, flows = process.metadata, [flow for *_, flow in process.flows()]
        legends += [block for block in quality_legend(process) if block not in legends]
        for place, share in zip(places[shares > 0], shares[shares > 0], strict=True):
            unscored += 0 if any([*flows[place].dqi, *about.dqi]) else share
            kinds = {
                Legend(about.flow_dqi_system): flows[place].dqi,
                Legend(about.dqi_system, False): about.dqi,
            }
            for legend, dqi in kinds.items():
                for indicator, score in enumerate(dqi):
                    scores[legend, indicator] += [(score, share)] if score else []
    rows = []
    for (legend, indicator), pairs in (item for item in scores.items() if item[1]):
        values, weights = np.array(pairs).T
        name = dict(enumerate(legend.criteria)).get(indicator, f"Indicator {indicator + 1}")
        title = f"{'Flow' if legend.of_flows else 'Process'} scores, system: {legend.system or 'not named'}"
        rows.append((title, row(name, f"{np.average(values, weights=weights):.1f}", f"{weights.sum():.1%}")))
    yield paragraph(
        sentences(
            f"Of the result, {unscored:.1%} has no data quality score, for the flow or for its process",
            unread >= _LEAST_READ / 2
            and f"A further {unread:.1%} comes from minor suppliers, which were not read",
            "Each elementary flow weighs by the size of its contribution, be that a burden or a credit",
        )
    )
    titles = ["Indicator", "Weighted mean", "Share of the result with this indicator"]
    yield from table("Data Quality Scores, Weighted by Contribution", titles, under_titles(rows), (1, 2))
    yield from legends if rows else ()
