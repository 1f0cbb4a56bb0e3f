"""The US EPA's pedigree matrices, which `dqi_system: epa` refers to."""

from collections.abc import Iterable
from dataclasses import dataclass

from lci.phrases import fold

# The criteria for scores 1 to 5, in short, after the US EPA's pedigree matrices.
FLOW_INDICATORS = {
    "Flow Reliability": (
        "Measured and verified",
        "Calculated and verified, or measured but not verified",
        "Calculated but not verified",
        "An estimate, documented",
        "An estimate, not documented",
    ),
    "Temporal Correlation": (
        *(f"Under {years} years apart" for years in (3, 6, 10, 15)),
        "Over 15 years apart, or of unknown age",
    ),
    "Geographical Correlation": (
        "The same area, at the same resolution",
        "A related area, at most one level of resolution apart",
        "A related area, at most two levels of resolution apart",
        "A related area, over two levels of resolution apart",
        "Another area, or an unknown one",
    ),
    "Technological Correlation": tuple(
        f"Technology categories that match: {number}" for number in ("all", "three", "two", "one", "none")
    ),
    "Data Collection Methods": (
        "Over 80% of the market, for long enough",
        "60-79% of the market for long enough, or over 80% for less time",
        "40-59% of the market for long enough, or 60-79% for less time",
        "Under 40% of the market for long enough, or 40-59% for less time",
        "Few sites for a short time, or unknown",
    ),
}
PROCESS_INDICATORS = {
    "Process Review": (
        "On record: reviews by two or more kinds of third party",
        "On record: reviews by two or more kinds of reviewer, one a third party",
        "On record: a review by a third party",
        "On record: an internal review",
        "No review on record",
    ),
    "Process Completeness": (
        *(
            f"{share} of the flows identified have a value"
            for share in ("Over 80%", "60-79%", "40-59%", "Under 40%")
        ),
        "Not scored",
    ),
}


def is_epa(name: str | None) -> bool:
    return fold(name or "") == "epa"


def scores_text(dqi: Iterable[int | None], separator: str = ",") -> str:
    return separator.join("n.a." if score is None else str(score) for score in dqi)


@dataclass(frozen=True)
class Legend:
    """What the scores of flows, or those of a process as a whole, mean. `system` is the process's word."""

    system: str | None
    of_flows: bool = True

    @property
    def criteria(self) -> dict[str, tuple[str, ...]]:
        """By indicator; empty for a system that lci does not know."""
        return (FLOW_INDICATORS if self.of_flows else PROCESS_INDICATORS) if is_epa(self.system) else {}

    @property
    def text(self) -> str:
        kind = "flow" if self.of_flows else "process"
        start = f"The {kind} scores are data quality indicators (DQI) from 1 to 5, or n.a. for not assessed."
        if self.criteria:
            order = ", ".join(self.criteria).lower()
            return f"{start} They follow the US EPA’s {kind} pedigree matrix, where 1 is best: {order}."
        if self.system:
            return f"{start} They follow this system: {self.system}."
        return f"{start} The process does not say which system they follow."
