"""Products: taking one apart into its factors, dropping some of them, and joining the rest."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from lci.formula.tree import Call, Node, Number, call, rewrite

_ONE = Number(1)


def factors_of(node: Node, power: int = 1) -> Iterator[tuple[Node, int]]:
    """What a product multiplies by (power 1) and divides by (power -1), from the left."""
    if isinstance(node, Call) and node.operation in ("*", "/"):
        yield from factors_of(node.arguments[0], power)
        yield from factors_of(node.arguments[1], power if node.operation == "*" else -power)
    else:
        yield node, power


def with_factors(product: Node, factors: Iterator[Node | None]) -> Node | None:
    """The product with other factors, in the order of `factors_of`. Those that are None are dropped."""
    if isinstance(product, Call) and product.operation in ("*", "/"):
        return _joined(product.operation, *(with_factors(side, factors) for side in product.arguments))
    return next(factors)


def without_factors(node: Node, dropped: Sequence[Node]) -> Node | None:
    """The tree without these very nodes, wherever they stand. None if nothing else is left."""
    if any(node is factor for factor in dropped):
        return None
    if not isinstance(node, Call):
        return node
    if node.operation in ("*", "/"):
        return _joined(node.operation, *(without_factors(side, dropped) for side in node.arguments))
    return node.map(lambda argument: without_factors(argument, dropped) or _ONE)


def _joined(operation: str, left: Node | None = None, right: Node | None = None) -> Node | None:
    if right is None:
        return left
    return right if left is None and operation == "*" else call(operation, left or _ONE, right)


def product(left: Node, right: Node | None) -> Node:
    """`left * right`, without a factor that is 1 or missing."""
    if right is None or right == _ONE:
        return left
    return right if left == _ONE else call("*", left, right)


def without_ones(tree: Node) -> Node:
    """The tree without multiplications by 1."""
    return rewrite(tree, lambda n: product(*n.arguments) if isinstance(n, Call) and n.operation == "*" else n)
