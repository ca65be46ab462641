"""Both break-even curves with the room between them, and the two sides' gains."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chainsim.analysis.negotiation.findings import Deal, Negotiation, Present
from chainsim.pictures import style
from chainsim.pictures.experiments import error_bars
from chainsim.results.estimates import Estimate
from chainsim.system.files import PathLike

_SHORT = 14  # characters in a label
_UNKNOWN = Estimate(np.nan)


def plot_negotiation(found: Negotiation, path: PathLike | None) -> Figure:
    with style.drawing(path, 11, 5.6) as figure:
        draw_negotiation(figure.subplots(1, 2), found)
        seller, buyer = style.shortened(found.seller), style.shortened(found.buyer)
        figure.suptitle(
            f"{seller} sells to {buyer}, now on {found.baseline.label} at {found.baseline.price:g}"
        )
    return figure


def draw_negotiation(pair: Sequence[Axes], found: Negotiation) -> None:
    _draw_prices(pair[0], found)
    _draw_gains(pair[1], found)


def _legend_below(axes: Axes, further: float = 0.0) -> None:
    axes.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, -0.22 - further),
        ncols=2,
        fontsize=8.5,
        markerscale=0.7,
    )


def _marks(found: Negotiation) -> list[tuple[Deal, str, str, str]]:
    """Each deal to mark, with its name, marker and colour."""
    agreed = found.bargaining.deal if found.bargaining else None
    marks = [(found.nash, "Nash deal", "*", style.INK), (agreed, "Agents' deal", "P", style.PURPLE)]
    marks += [
        (deal, f"Offer: {deal.label} at {deal.price:.5g}", "X", style.RED) for deal in found.judged
    ]
    return [(deal, name, marker, colour) for deal, name, marker, colour in marks if deal]


def _draw_prices(axes: Axes, found: Negotiation) -> None:
    quotes = sorted(found.offers, key=lambda quote: (quote.terms, quote.label))
    place: dict[str, float] = {quote.label: quote.terms for quote in quotes}
    others: list[Present | Deal] = [found.baseline, *found.judged]
    place = {x.label: x.terms for x in others} | place
    # A discount shares its due date with plain terms, and terms in words need room.
    is_wordy = max(map(len, place)) > _SHORT
    if is_wordy or len(set(place.values())) < len(place):
        place = {label: n for n, label in enumerate(sorted(place, key=lambda x: (place[x], x)))}
    spots = [place[quote.label] for quote in quotes]
    buyer = [quote.buyer_estimate or _UNKNOWN for quote in quotes]
    seller = [quote.seller_estimate or _UNKNOWN for quote in quotes]
    high, low = (np.array([estimate.mean for estimate in side]) for side in (buyer, seller))
    if (high > low).any():
        axes.fill_between(
            spots,
            low,
            high,
            high >= low,
            interpolate=True,
            color=style.GREEN,
            alpha=0.25,
            lw=0,
            label="Room for a deal",
        )
    for side, means, label, look, colour in (
        (buyer, high, "The most the buyer would pay", "o-", style.BLUE),
        (seller, low, "The least the seller would take", "s--", style.ORANGE),
    ):
        if not np.isnan(means).all():
            axes.errorbar(
                spots, means, error_bars(side), fmt=look, color=colour, capsize=3, label=label
            )
    now = found.baseline
    axes.plot(place[now.label], now.price, "o", ms=13, mfc="none", color=style.INK, label="Now")
    for deal, name, marker, colour in _marks(found):
        axes.plot(place[deal.label], deal.price, marker, ms=12, color=colour, label=name, zorder=5)
    if is_wordy:
        width = max(64 // len(place), 6)
        labels = [textwrap.fill(x, width, break_long_words=False) for x in place]
        axes.set_xticks(list(place.values()), labels, size=8)
    else:
        axes.set_xticks(list(place.values()), list(place), rotation=30 * (len(place) > 5))
    axes.set(
        xlabel="Terms", ylabel="Price of a unit", title="Break-even prices, with 95% intervals"
    )
    lines = max(x.get_text().count("\n") for x in axes.get_xticklabels())
    _legend_below(axes, 0.04 * lines)


def _draw_gains(axes: Axes, found: Negotiation) -> None:
    axes.set(
        xlabel="The buyer's gain in working capital",
        ylabel="The seller's gain in working capital",
        title="Gains as the price crosses the room",
    )
    for label, buyer, seller in found._curves:
        axes.plot(buyer, seller, label=style.shortened(label, 46))
    marks = [
        x for x in _marks(found) if x[0].buyer_gain is not None and x[0].seller_gain is not None
    ]
    for deal, name, marker, colour in marks:
        axes.plot(
            [deal.buyer_gain or 0], [deal.seller_gain or 0], marker, ms=12, color=colour, label=name
        )
    if found._curves or marks:
        axes.plot(0, 0, "o", ms=13, mfc="none", color=style.INK, label="Now")
        _legend_below(axes)
    else:
        is_one_sided = all(x.buyer_max_price is None for x in found.offers) or all(
            x.seller_min_price is None for x in found.offers
        )
        text = "Only one side has a price" if is_one_sided else "No deal"
        style.say_instead(axes, text)
        axes.set(xticks=[], yticks=[])
