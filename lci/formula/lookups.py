"""`choose` and `interp` as `if` and arithmetic, for the programs that lack them.

Each `if` halves the candidates, so hundreds of them nest only about ten deep.
"""

from __future__ import annotations

from collections.abc import Sequence

from lci.formula.tree import Node, Number, call, rewrite_calls


def choose_by_halves(index: Node, *options: Node) -> Node:
    """`choose(index, a, b, ...)`. An index outside the options gives the nearest one."""
    return _halves(index, [Number(number) for number in range(2, len(options) + 1)], options)


def interp_by_halves(x: Node, *points: Node) -> Node:
    """`interp(x, x1, y1, x2, y2, ...)`: straight lines between the points, and level beyond the ends."""
    xs, ys = points[::2], points[1::2]
    lines = []
    for left in range(len(xs) - 1):
        rise, run = call("-", ys[left + 1], ys[left]), call("-", xs[left + 1], xs[left])
        lines.append(call("+", ys[left], call("/", call("*", rise, call("-", x, xs[left])), run)))
    return _halves(x, xs, [ys[0], *lines, ys[-1]])


def _halves(x: Node, borders: Sequence[Node], options: Sequence[Node]) -> Node:
    """The first option below the first border, the second from there to the next, and so on."""
    if not borders:
        return options[0]
    middle = len(borders) // 2
    below = _halves(x, borders[:middle], options[: middle + 1])
    above = _halves(x, borders[middle + 1 :], options[middle + 1 :])
    return call("if", call("<", x, borders[middle]), below, above)


LOOKUPS = {"choose": choose_by_halves, "interp": interp_by_halves}


def without_lookups(node: Node, keep: Sequence[str] = ()) -> Node:
    """The tree with `choose` and `interp` spelt out, but for those in `keep`."""
    return rewrite_calls(node, {name: rule for name, rule in LOOKUPS.items() if name not in keep})
