"""The numbers behind Figures 4 and 5: sections 6.2 and 6.3. Costs are counted as in (9)."""

from dataclasses import replace
from typing import Any

from instances import Instance, Opening
from measuring import Run, share

from chainsim.core.arithmetic import Array
from chainsim.network.loading import network_of
from chainsim.results.estimates import Estimate

PENALTIES = (0.006, 0.008, 0.010, 0.012, 0.014, 0.016)
RIVALS = ("base-stock", "cash-constrained")
TERMS = range(7)
BALANCED = 3  # the terms that Figure 5 holds fixed on the other side

SECTION_6_2 = Instance(h=0.03, b=0.09, e=0.012, r=0.001, sd=3, m=1, n=1)
_SECTION_6_3 = Instance(h=0.09, b=0.12, e=0.004, r=0.001, sd=2, m=BALANCED, n=BALANCED)


def _cost(instance: Instance, replications: int, changes: dict[str, Any] | None = None) -> Array:
    return Run(instance.scenario(changes), replications).cost(instance.periods)


def rival_excess(instance: Instance, replications: int) -> dict[str, Estimate]:
    """How much more each of the two older policies costs than the paper's."""
    base = _cost(instance, replications)
    return {
        name: share(_cost(instance, replications, {"firms.acme.policy": name}) - base, base)
        for name in RIVALS
    }


def penalty_curves(opening: Opening, replications: int) -> dict[str, list[Estimate]]:
    """Figure 4."""
    points = [
        rival_excess(replace(SECTION_6_2, e=e, opening=opening), replications) for e in PENALTIES
    ]
    return {name: [point[name] for point in points] for name in RIVALS}


class TermCurves:
    """Figure 5. With `books_fixed`, the opening invoices stay as they are at m = n = 3."""

    def __init__(self, opening: Opening, replications: int, books_fixed: bool = False) -> None:
        base = replace(_SECTION_6_3, opening=opening)
        books = {
            f"links.{link.seller}:{link.buyer}.open_invoices": [x for _, x in link.invoices.opening]
            for link in (network_of(base.scenario()).links if books_fixed else ())
        }
        self._by_m = [_cost(replace(base, m=m), replications, books) for m in TERMS]
        self._by_n = [_cost(replace(base, n=n), replications, books) for n in TERMS]

    def saving(self, first: int, last: int) -> Estimate:
        """From extending m, as a share of the cost at m = 0."""
        return share(self._by_m[first] - self._by_m[last], self._by_m[0])

    def increase(self, first: int, last: int) -> Estimate:
        """From extending n, as a share of the cost at n = 0."""
        return share(self._by_n[last] - self._by_n[first], self._by_n[0])
