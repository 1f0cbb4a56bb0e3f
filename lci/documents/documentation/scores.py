"""Impact scores: each with its method and choices, its main contributors, and what it leaves out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from lci.documents.amount_warnings import messages
from lci.documents.documentation.blocks import Block, Column, Live, Numeral, Row, Span, Style, Table, Text
from lci.documents.documentation.spans import fields, live_span, number, stacked, value, words
from lci.engine import Quote, Result
from lci.engine.scores import Score
from lci.formula import Name, Node, Number, Value, call, evaluate
from lci.phrases import count, sentences

_MOST_CONTRIBUTORS = 6


@dataclass(frozen=True)
class Outcome:
    """A flow or a score, where the document treats the two alike."""

    label: str
    name: str  # the label without its folder, unless that is needed to tell it from another
    unit: str
    amount: float


def outcomes(result: Result) -> list[Outcome]:
    """The flows, and then the scores."""
    names = Counter(flow.name for flow in result.flows)
    rows = [
        Outcome(label, flow.name if names[flow.name] == 1 else label, flow.unit, flow.amount)
        for label, flow in zip(result.compiled.index.labels, result.flows, strict=True)
    ]
    for impact in result.impacts:
        label = f"Score: {impact.name}"
        rows.append(Outcome(label, label, impact.unit, impact.amount))
    return rows


def with_scores(result: Result, amounts: Sequence[Value]) -> list[Value]:
    """From other amounts of the flows, the amount of each of `outcomes`."""
    return [*amounts, *(impact.score.total(amounts) for impact in result.impacts)]


def score_tree(
    result: Result, score: Score, rows: Sequence[int] | None = None, *, gross: bool = False
) -> Node:
    """The formula of a score, or of what some `rows` of flows add to it. `gross` drops each part's sign."""
    rows = list(score.weights) if rows is None else rows
    if len(rows) > 1:  # by halves, so that a thousand flows make no deep tree
        half = len(rows) // 2
        return call("+", *(score_tree(result, score, own, gross=gross) for own in (rows[:half], rows[half:])))
    if not rows:
        return Number(0)
    part = call("*", Name(result.compiled.row_keys[rows[0]]), Number(score.weights[rows[0]]))
    return call("abs", part) if gross else part


def scores(result: Result) -> Iterator[Block]:
    """Nothing, unless scores were asked for."""
    asked = [impact.score for impact in result.impacts]
    if not asked:
        return
    rows = [row for score in asked for row in _rows(result, score)]
    numeric = [Column(title, numeric=True) for title in ("Amount", "Factor", "Contribution", "Share")]
    note = "A factor is per unit of the flow as it is listed. Upstream processes are not part of the scores."
    yield Table("Scores and Their Main Contributors", [Column("Flow"), *numeric], rows, note)
    methods: dict[str, list[str]] = {}
    for score in asked:
        methods.setdefault(score.method, []).append(score.name)
    left_out = messages(notice for score in asked for notice in score.left_out)
    yield fields(
        ("Method", _lines(f"{', '.join(names)}: {method}" for method, names in methods.items())),
        ("Choices", _lines(_choices(asked))),
        ("Left Out", _lines(left_out) or "No flow of this process."),
    )


def _choices(asked: Sequence[Score]) -> Iterator[str]:
    """Each once, after the scores that it holds for unless that is all of them."""
    for choice in dict.fromkeys(choice for score in asked for choice in score.choices):
        names = [score.name for score in asked if choice in score.choices]
        yield choice if len(names) == len(asked) else f"{', '.join(names)}: {choice}"


def _lines(texts: Iterable[str]) -> Text:
    return stacked(*(words(sentences(text)) for text in texts))


def _rows(result: Result, score: Score) -> Iterator[Row]:
    compiled, total = result.compiled, score_tree(result, score)
    # The larger of the burdens and the credits, as in `share_base`.
    whole = call("/", call("+", score_tree(result, score, gross=True), call("abs", total)), Number(2))

    def live(tree: Node, style: Style = "") -> Text:
        numeral = Numeral(float(evaluate(tree, result.values)))
        return [Span(numeral.text, style, live=Live(Quote(score.name, tree, None)), numeral=numeral)]

    def part(rows: Sequence[int]) -> list[Text]:
        tree = score_tree(result, score, rows)
        per_mille = call("round", call("*", call("/", tree, whole), Number(1000)))
        share = call("if", call("=", whole, Number(0)), Number(0), call("/", per_mille, Number(10)))
        return [live(tree), [live_span(result, Live(Quote(score.name, share, "%")))]]

    yield Row(group=f"{score.title} ({score.name}), in {score.unit}, {score.covers}")
    ranked = sorted(score.weights, key=lambda row: -abs(result.flows[row].amount * score.weights[row]))
    title = [Span("Score", "bold"), *([] if ranked else [Span(" (no flow has a factor)")])]
    yield Row([title, [], [], live(total, style="bold"), []])
    for row in ranked[:_MOST_CONTRIBUTORS]:
        amount = value(result, compiled.row_keys[row], unit=True)
        yield Row([words(compiled.index.labels[row]), [amount], number(score.weights[row]), *part([row])])
    if rest := ranked[_MOST_CONTRIBUTORS:]:
        yield Row([words(count(len(rest), "other flow")), [], [], *part(rest)])
