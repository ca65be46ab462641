"""What a negotiation on every link finds."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from chainsim.analysis.negotiation.findings import Effect
from chainsim.results.display import Displayed, Tables, records
from chainsim.results.estimates import Estimate, plain


class LinkTerms(NamedTuple):
    """The terms and price of one link.

    Attributes:
        seller, buyer: Its two firms.
        terms: The mean periods to payment, rounded down.
        label: Those terms as people write them.
        price: Of a unit.
        credit: What the buyer owes on those terms, at the link's opening mean flow.
        financed: Whether a factor gives that credit, and not the seller.
    """

    seller: str
    buyer: str
    terms: int
    label: str
    price: float
    credit: float
    financed: bool


@dataclass(frozen=True, repr=False)
class Settlement(Displayed):
    """What `negotiate_all` returns. Gains are in working capital, against today's terms.

    Attributes:
        power, replications, seed: What was run.
        common_period: The period at whose close everything is valued.
        links: The `LinkTerms` of each link between firms after the last round, in their turns.
        today, best: The same links as they are now, and as is best for all firms together.
        gain, best_gain: Of all firms together, under `links` and under `best`.
        effects, best_effects: Likewise, an `Effect` for each firm, by name.
        best_is_exhaustive: Whether every combination of the terms was tried for `best`.
        rounds: How many were held.
        settled: Whether no link wanted to change in the last.
        order_matters: Whether the links end elsewhere if they take turns in reverse.
        reversed_links: Where they then end.
        conclusion: All that, in words.
        notes: What was rounded or assumed, and what to mind.
    """

    power: float
    replications: int
    seed: int
    common_period: int
    links: list[LinkTerms]
    today: list[LinkTerms]
    best: list[LinkTerms]
    gain: Estimate
    best_gain: Estimate
    effects: dict[str, Effect]
    best_effects: dict[str, Effect]
    best_is_exhaustive: bool
    rounds: int
    settled: bool
    order_matters: bool
    reversed_links: list[LinkTerms]
    conclusion: str
    notes: tuple[str, ...]

    def _tables(self) -> Tables:
        names = "links", "today", "best", "reversed_links", "effects", "best_effects"
        return {name: records(getattr(self, name)) for name in names}

    def summary(self) -> dict[str, Any]:
        """What `negotiate --all --json` prints."""
        return dict(plain(vars(self)))
