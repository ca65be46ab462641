"""Firms' sizes, and who sells how much to whom.

Two lists of amounts with one total are matched by laying each along a line, in random order: where
two amounts overlap, they trade. Both sides then add up exactly, a small firm has few partners, and
a large one has many.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from chainsim.core.arithmetic import Array, Indices
from chainsim.core.errors import InputError

Flows = tuple[Indices, Indices, Array]  # two parties, and the amount between them

FINAL = -1  # in place of a buyer: final demand
_FEWEST = 2  # firms in a sector, so that it can buy from itself
_ROUNDING = 1e-13  # of a line's length: an overlap where two ends should have met


class Trade(NamedTuple):
    """Firms are numbered sector by sector, the largest first. Amounts are the table's."""

    sector: Indices
    output: Array
    seller: Indices
    buyer: Indices
    amount: Array


def draw_trade(
    output: Array, flows: Array, firms: int, tail: float, inputs: float, sellers: float, seed: int
) -> Trade:
    random = np.random.default_rng(seed)
    counts = _firms_by_sector(output, firms)
    first = np.cumsum(counts) - counts
    sizes = [total * _shares(n, tail, random) for total, n in zip(output, counts, strict=True)]
    purchases = []
    for start, size, column in zip(first, sizes, flows.T, strict=True):
        buyer, kind, amount = _matched(size * column.sum() / size.sum(), inputs, column, 1, random)
        purchases.append((start + buyer, kind, amount))
    buyer, kind, amount = map(np.concatenate, zip(*purchases, strict=True))
    links = []
    for sector, (start, size) in enumerate(zip(first, sizes, strict=True)):
        wanted = kind == sector
        final = max(output[sector] - flows[sector].sum(), 0.0)
        which, seller, sold = _matched(
            np.append(amount[wanted], final), sellers, size, sellers, random
        )
        buyers = np.append(buyer[wanted], FINAL)[which]
        links.append(_summed(*_without_own(start + seller, buyers, sold)))
    sector_of = np.repeat(np.arange(len(output)), counts)
    return Trade(sector_of, np.concatenate(sizes), *map(np.concatenate, zip(*links, strict=True)))


def _firms_by_sector(output: Array, firms: int) -> Indices:
    """The fewest for each, and the rest in proportion to output."""
    if (spare := firms - _FEWEST * len(output)) < 0:
        raise InputError(
            f"firms: each sector needs {_FEWEST}, so give at least {firms - spare:,}, not {firms:,}"
        )
    ends = np.rint(spare * np.cumsum(output) / output.sum()).astype(np.intp)
    return np.asarray(_FEWEST + np.diff(ends, prepend=0))


def _shares(count: int, tail: float, random: Generator) -> Array:
    """Pareto sizes. None is over half, so that the others can always supply the largest."""
    sizes = np.sort(1 + random.pareto(tail, count))[::-1]
    sizes[0] = min(sizes[0], sizes[1:].sum())
    return np.asarray(sizes / sizes.sum())


def _matched(
    ours: Array, cuts: float, theirs: Array, their_cuts: float, random: Generator
) -> Flows:
    """Which of our amounts meets which of theirs, each first cut into so many pieces on average."""
    if not ours.any():
        return np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0)
    one, our_ends = _laid_out(ours, cuts, random)
    other, their_ends = _laid_out(theirs, their_cuts, random)
    ends = np.union1d(our_ends, their_ends)
    lengths = np.diff(ends, prepend=0.0)
    ends, lengths = ends[lengths > _ROUNDING], lengths[lengths > _ROUNDING]
    pairs = one[np.searchsorted(our_ends, ends)], other[np.searchsorted(their_ends, ends)]
    return _summed(*pairs, lengths * ours.sum())


def _laid_out(amounts: Array, cuts: float, random: Generator) -> tuple[Indices, Array]:
    """The pieces in random order: whose each is, and where it ends on a line of length 1."""
    pieces = np.floor(cuts + random.random(len(amounts))).astype(np.intp)
    owner = random.permutation(np.repeat(np.arange(len(amounts)), pieces))
    weight = random.uniform(1, 3, len(owner))
    ends = np.cumsum(amounts[owner] * weight / np.bincount(owner, weight)[owner])
    return owner, ends / ends[-1]


def _summed(one: Indices, other: Indices, amount: Array) -> Flows:
    """Each pair once, in order."""
    width = other.max() - FINAL + 1
    pairs, place = np.unique(one * width + other - FINAL, return_inverse=True)
    return pairs // width, pairs % width + FINAL, np.asarray(np.bincount(place, amount), float)


def _without_own(seller: Indices, buyer: Indices, amount: Array) -> Flows:
    """A firm that drew itself swaps sellers with other buyers, the largest trades first."""
    dust = _ROUNDING * amount.sum()
    for firm in np.unique(seller[seller == buyer]):
        is_own = (seller == firm) & (buyer == firm)
        others = np.flatnonzero((seller != firm) & (buyer != firm))
        others = others[np.argsort(-amount[others], kind="stable")]
        so_far = np.minimum(np.cumsum(amount[others]), amount[is_own].sum())
        moved = np.diff(so_far, prepend=0.0)
        others, moved = others[moved > 0], moved[moved > 0]
        amount = amount * ~is_own
        amount[others] -= moved
        itself = np.full(len(others), firm)
        seller, buyer = np.r_[seller, itself, seller[others]], np.r_[buyer, buyer[others], itself]
        amount = np.r_[amount, moved, moved]
    return seller[amount > dust], buyer[amount > dust], amount[amount > dust]
