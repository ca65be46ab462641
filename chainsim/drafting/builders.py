"""Ready-made networks, to start from."""

import random
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from chainsim.core import limits
from chainsim.core.errors import InputError, check_whole
from chainsim.scenario.scenario import Scenario

Keys = Mapping[str, Any] | None

_MEAN_DEMAND = 10.0
_FIRM = {
    "holding_cost": 0.01,
    "backorder_cost": 0.1,
    "interest_rate": 0.001,
    "default_penalty": 0.01,
    "policy": "base-stock",
}
_CUSTOMER = {"demand": {"kind": "normal", "mean": _MEAN_DEMAND, "sd": 3}}
_LINK = {"terms": 2, "lead_time": 0, "open_invoices": "steady"}
_MARKUP = 0.1  # added to the price by each tier
_CASH_PERIODS = 3


def line(firms: int, **keys: Any) -> Scenario:
    """Build a chain to start from: supplier -> f1 -> f2 -> ... -> a customer.

    Args:
        firms: How many.
        **keys: `firm`, `customer` and `link` each hold keys to set on every one of those. The
            others are the keys of a `Scenario`, such as `periods`, which is 52 unless given.

    Returns:
        A `Scenario` that runs as it stands.

    Example:
        >>> import chainsim
        >>> chainsim.line(2, periods=8, firm={"cash": 50}, link={"lead_time": 1})
        <Scenario periods: 8, firms: 2, suppliers: 1, customers: 1, links: 3, debts: 0, shocks: 0>
    """
    return tree(firms, 1, **keys)


def tree(firms: int, branching: int = 2, **keys: Any) -> Scenario:
    """Build a network that fans out: f1 buys from a supplier, and the last sell to customers.

    Args:
        firms: How many in all.
        branching: How many firms each one sells to.
        **keys: As for `line`: `firm`, `customer`, `link`, and the keys of a `Scenario`.

    Returns:
        A `Scenario` that runs as it stands.

    Example:
        >>> import chainsim
        >>> list(chainsim.tree(3).customers)
        ['f2-customers', 'f3-customers']
    """
    check_whole("firms", firms, 1, limits.PARTIES // 2)
    check_whole("branching", branching, 1, limits.PARTIES)
    sellers = {f"f{n + 1}": [f"f{(n - 1) // branching + 1}"] if n else [] for n in range(firms)}
    return _build(sellers, **keys)


def tiered(widths: Sequence[int], sellers: int = 2, *, seed: int = 0, **keys: Any) -> Scenario:
    """Build tiers of firms, each of which splits its orders over random firms one tier up.

    Args:
        widths: The number of firms in each tier, from upstream down.
        sellers: How many each firm buys from, or more where one would otherwise have no buyer.
        seed: Draws the links, and is also the scenario's.
        **keys: As for `line`: `firm`, `customer`, `link`, and the keys of a `Scenario`.

    Returns:
        A `Scenario` that runs as it stands.

    Example:
        >>> import chainsim
        >>> list(chainsim.tiered([1, 2]).firms)
        ['t1f1', 't2f1', 't2f2']
    """
    check_whole("sellers", sellers, 1, limits.PARTIES)
    for width in widths:
        check_whole("widths", width, 1, limits.PARTIES)
    if not 1 <= sum(widths) <= limits.PARTIES // 2:
        raise InputError(f"widths: should add up to between 1 and {limits.PARTIES // 2:,}")
    if (links := sum(y * min(sellers, x) for x, y in pairwise(widths))) > limits.LINKS:
        raise InputError(f"sellers: {links:,} links is past the limit of {limits.LINKS:,}")
    dice = random.Random(seed)
    tiers = [[f"t{tier}f{n + 1}" for n in range(width)] for tier, width in enumerate(widths, 1)]
    bought: dict[str, list[str]] = {name: [] for name in tiers[0]}
    for above, below in pairwise(tiers):
        bought |= {name: dice.sample(above, min(sellers, len(above))) for name in below}
        for idle in sorted(set(above).difference(*(bought[name] for name in below))):
            bought[dice.choice(below)].append(idle)
    return _build(bought, seed=seed, **keys)


def _build(
    sellers: dict[str, list[str]],
    firm: Keys = None,
    customer: Keys = None,
    link: Keys = None,
    **keys: Any,
) -> Scenario:
    """`sellers` lists the firms from upstream down."""
    price = {"supplier": 1.0}
    for name, bought in sellers.items():
        price[name] = round(price[bought[0] if bought else "supplier"] + _MARKUP, 6)
    retailers = sorted(set(sellers).difference(*sellers.values()))
    flow = defaultdict(float, dict.fromkeys(retailers, _MEAN_DEMAND))
    for name in reversed(sellers):
        for seller in sellers[name]:
            flow[seller] += flow[name] / len(sellers[name])
    pairs = [(x, name) for name in sellers for x in sellers[name] or ["supplier"]]
    pairs += [(name, f"{name}-customers") for name in retailers]
    firms = {
        name: _FIRM
        | {"cash": round(_CASH_PERIODS * flow[name] * (price[name] - _MARKUP), 2)}
        | ({"sourcing": "split"} if len(bought) > 1 else {})
        | dict(firm or {})
        for name, bought in sellers.items()
    }
    return Scenario(
        **{"periods": 52} | keys,
        suppliers={"supplier": {}},
        firms=firms,
        customers={f"{name}-customers": _CUSTOMER | dict(customer or {}) for name in retailers},
        links=[
            {"seller": x, "buyer": y, "price": price[x]} | _LINK | dict(link or {})
            for x, y in pairs
        ],
    )
