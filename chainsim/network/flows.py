"""The shape of the flow of goods: its loops, its tiers, and how demand spreads up it."""

from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError, listing

Pair = tuple[str, str]  # seller and buyer
Use = tuple[str, str, float]  # a seller, a buyer, and the units bought for one unit made

_MOST_SOLVED = 1500  # firms of one loop; larger ones are iterated
_MOST_ROUNDS = 20_000


def sellers_first(parties: Iterable[str], pairs: Iterable[Pair]) -> list[str]:
    """Every party, each after all of its sellers. Raises a CycleError if there is a loop."""
    sorter: TopologicalSorter[str] = TopologicalSorter()
    for name in sorted(parties):
        sorter.add(name)
    for seller, buyer in sorted(pairs):
        sorter.add(buyer, seller)
    return list(sorter.static_order())


def groups_sellers_first(parties: Iterable[str], pairs: Sequence[Pair]) -> list[list[str]]:
    """The same in groups: the firms that can all supply each other, or one party in no loop."""
    names = sorted(parties)
    try:
        return [[name] for name in sellers_first(names, pairs)]
    except CycleError:
        from scipy.sparse.csgraph import connected_components

    _, labels = connected_components(
        _matrix(names, [(*x, 1.0) for x in pairs]), connection="strong"
    )
    groups: dict[int, list[str]] = {}
    for name, label in zip(names, labels.tolist(), strict=True):
        groups.setdefault(label, []).append(name)
    head = {name: group[0] for group in groups.values() for name in group}
    between = {(head[x], head[y]) for x, y in pairs if head[x] != head[y]}
    by_head = {group[0]: group for group in groups.values()}
    return [by_head[name] for name in sellers_first(by_head, between)]


def _matrix(names: Sequence[str], uses: Sequence[Use]) -> Any:
    from scipy.sparse import csr_array

    row = {name: number for number, name in enumerate(names)}
    places = [row[x] for x, _, _ in uses], [row[x] for _, x, _ in uses]
    return csr_array(([x for *_, x in uses], places), shape=(len(names), len(names)))


def around_loop(firms: Sequence[str], uses: Sequence[Use], outside: Array) -> Array:
    """What each firm of a loop must make, to meet demand from outside it: Leontief's solution.

    `outside` has a row for each firm, and `uses` are the links among them.
    """
    matrix = _matrix(firms, uses)
    # A loop makes more than it uses up exactly if it could meet one unit of demand at every firm.
    wanted = np.column_stack([np.ones(len(firms)), outside])
    made = _solved(matrix, wanted) if len(firms) <= _MOST_SOLVED else _iterated(matrix, wanted)
    if made is None or not ((made[:, 0] > 0) & (made[:, 0] < 1e9)).all():
        raise InputError(
            f"links: the loop of {listing(firms)} uses up as much as it makes; lower the `units` "
            "or the `share` of a link in it"
        )
    return made[:, 1:].reshape(outside.shape)


def _solved(matrix: Any, wanted: Array) -> Array | None:
    try:
        return np.asarray(np.linalg.solve(np.eye(len(wanted)) - matrix.toarray(), wanted), float)
    except np.linalg.LinAlgError:
        return None


def _iterated(matrix: Any, wanted: Array) -> Array | None:
    made, more = wanted.copy(), wanted
    for _ in range(_MOST_ROUNDS):
        made += (more := matrix @ more)
        if (np.abs(more) <= 1e-15 * np.abs(made)).all():
            return made
        if made[:, 0].max() > 1e9:
            break
    return None
