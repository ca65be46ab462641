"""Both break-even curves with the room between them, and what the terms do to each side."""

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from chainsim.analysis.negotiation.findings import Deal, Negotiation, Present, Quote
from chainsim.pictures import style
from chainsim.pictures.experiments import error_bars
from chainsim.pictures.ticks import Ticks
from chainsim.results.estimates import Estimate
from chainsim.system.files import PathLike

_SHORT = 14  # characters in a label
_UNKNOWN = Estimate(np.nan)
_LOOKS = {"buyer": ("o-", style.BLUE), "seller": ("s--", style.ORANGE)}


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
    if found._curves or _valued_marks(found):
        _draw_gains(pair[1], found)
    else:
        _draw_cash(pair[1], found)


def _legend_below(axes: Axes) -> None:
    labels = axes.get_xticklabels()
    lines = max((x.get_text().count("\n") + bool(x.get_rotation()) for x in labels), default=0)
    below = (0.5, -0.16 - 0.04 * lines)
    axes.legend(loc="upper center", bbox_to_anchor=below, ncols=2, fontsize=8.5, markerscale=0.7)


def _marks(found: Negotiation) -> list[tuple[Deal, str, str, str]]:
    """Each deal to mark, with its name, marker and colour."""
    agreed = found.bargaining.deal if found.bargaining else None
    marks = [(found.nash, "Nash deal", "*", style.INK), (agreed, "Agents' deal", "P", style.PURPLE)]
    marks += [
        (deal, f"Offer: {deal.label} at {deal.price:.5g}", "p", style.RED) for deal in found.judged
    ]
    return [(deal, name, marker, colour) for deal, name, marker, colour in marks if deal]


def _valued_marks(found: Negotiation) -> list[tuple[Deal, str, str, str]]:
    return [x for x in _marks(found) if None not in (x[0].buyer_gain, x[0].seller_gain)]


def _quotes(found: Negotiation) -> list[Quote]:
    """With the present terms among them, on which a side breaks even at the present price."""
    now, quotes = found.baseline, list(found.offers)
    if all(x.label != now.label for x in quotes):
        buyer, seller = (
            Estimate(now.price) if any(getattr(x, f"{side}_estimate") for x in quotes) else None
            for side in _LOOKS
        )
        cash = now.buyer_lowest_net_cash, now.seller_lowest_net_cash
        quotes.append(
            Quote(now.terms, now.label, None, None, buyer, seller, None, None, None, "", *cash)
        )
    return sorted(quotes, key=lambda quote: (quote.terms, quote.label))


def _terms_axis(axes: Axes, found: Negotiation) -> dict[str, float]:
    """Label the axis, and return where each of the terms stands on it."""
    every: list[Present | Deal | Quote] = [found.baseline, *found.judged, *found.offers]
    place: dict[str, float] = {x.label: x.terms for x in every}
    # A discount shares its due date with plain terms, and terms in words need room.
    is_wordy = max(map(len, place)) > _SHORT
    if is_wordy or len(set(place.values())) < len(place):
        place = {label: n for n, label in enumerate(sorted(place, key=lambda x: (place[x], x)))}
    if is_wordy:
        width = max(64 // len(place), 6)
        labels = [textwrap.fill(x, width, break_long_words=False) for x in place]
        axes.set_xticks(list(place.values()), labels, size=8)
    else:
        axes.set_xticks(list(place.values()), list(place), rotation=30 * (len(place) > 5))
    axes.set_xlabel("Terms")
    return place


def _draw_side(
    axes: Axes, side: str, spots: list[float], values: list[Estimate], label: str
) -> None:
    means, (look, colour) = [x.mean for x in values], _LOOKS[side]
    if not np.isnan(means).all():
        axes.errorbar(spots, means, error_bars(values), fmt=look, c=colour, capsize=3, label=label)


def _draw_prices(axes: Axes, found: Negotiation) -> None:
    quotes, place = _quotes(found), _terms_axis(axes, found)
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
    _draw_side(axes, "buyer", spots, buyer, "The most the buyer would pay")
    _draw_side(axes, "seller", spots, seller, "The least the seller would take")
    now = found.baseline
    axes.plot(place[now.label], now.price, "o", ms=13, mfc="none", color=style.INK, label="Now")
    for deal, name, marker, colour in _marks(found):
        axes.plot(place[deal.label], deal.price, marker, ms=12, color=colour, label=name, zorder=5)
    has_no_room = not (np.isnan(high).all() or np.isnan(low).all() or (high > low).any())
    axes.set_title("Break-even prices, with 95% intervals" + ": no room" * has_no_room)
    axes.set_ylabel("Price of a unit")
    _legend_below(axes)


def _draw_cash(axes: Axes, found: Negotiation) -> None:
    """With no gains to share, the question left is whether a firm can afford the terms."""
    quotes, place = _quotes(found), _terms_axis(axes, found)
    spots = [place[quote.label] for quote in quotes]
    for side, name in ("buyer", found.buyer), ("seller", found.seller):
        cash = [getattr(x, f"{side}_lowest_net_cash") or _UNKNOWN for x in quotes]
        _draw_side(axes, side, spots, cash, f"{style.shortened(name, 24)}, the {side}")
    axes.axhline(0, color=style.GREY, linewidth=0.8, linestyle="-")
    axes.set_title("Lowest net cash, at the break-even price")
    style.amount_axis(axes, "Cash less overdue bills, charges and credit drawn")
    _legend_below(axes)


def _draw_gains(axes: Axes, found: Negotiation) -> None:
    axes.set(
        xlabel="The buyer's gain in working capital",
        ylabel="The seller's gain in working capital",
        title="How the price shares out the gain",
    )
    for label, buyer, seller in found._curves:
        axes.plot(buyer, seller, label=style.shortened(label, 46))
    for deal, name, marker, colour in _valued_marks(found):
        axes.plot(
            [deal.buyer_gain or 0], [deal.seller_gain or 0], marker, ms=12, color=colour, label=name
        )
    axes.plot(0, 0, "o", ms=13, mfc="none", color=style.INK, label="Now")
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_formatter(Ticks())
    _legend_below(axes)
