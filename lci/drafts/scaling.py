"""An amount's value, distribution and formula in another unit."""

from __future__ import annotations

from lci.formula import Node, Number, call
from lci.plain_data import Data


def tidy_number(value: float) -> float:
    """The result of arithmetic without its binary noise: 3.3, not 3.3000000000000003."""
    return float(f"{value:.15g}")


def rescaled(value: float, scale: float) -> float:
    return value * scale if abs(scale) == 1 else tidy_number(value * scale)


def scaled(uncertainty: Data, scale: float) -> Data:
    """The distribution of an amount times `scale`."""
    numbers = {
        key: value if value is None or key in ("distribution", "gsd") else rescaled(value, scale)
        for key, value in uncertainty.items()
    }
    if scale < 0 and numbers.get("sd"):
        numbers["sd"] *= -1
    if scale < 0 and "min" in numbers:
        numbers["min"], numbers["max"] = numbers["max"], numbers["min"]
    return numbers


def times(tree: Node, scale: float) -> Node:
    if scale == 1:
        return tree
    return call("negate", tree) if scale == -1 else call("*", tree, Number(scale))
