"""An offer's effects on every party, and a sentence that sums them up."""

from chainsim.analysis.negotiation.findings import Deal, Effect
from chainsim.analysis.negotiation.offers import Offer, terms_label
from chainsim.analysis.negotiation.valuation import Valued, Valuer
from chainsim.core.arithmetic import DUST, Array, dust
from chainsim.core.errors import listing
from chainsim.core.numerals import number, percent
from chainsim.results.estimates import Estimate, mean_of
from chainsim.results.labels import with_interval


def effect_on(party: str, gains: Array, after: Valued, before: Valued) -> Effect:
    return Effect(
        mean_of(gains),
        *(x.default_probability.get(party) for x in (after, before)),
        *(x.lowest_cash.get(party) for x in (after, before)),
    )


def judge(valuer: Valuer, offer: Offer) -> Deal:
    effects = {
        party: effect_on(party, valuer.gains(offer, party), valuer.of(offer), valuer.baseline)
        for party in valuer.baseline.values
    }
    sides = valuer.link.buyer, valuer.link.seller
    label = terms_label(offer.terms, valuer.network.calendar)
    change = offer.price / valuer.present.price - 1
    clauses = [
        f"{x} {gain_in_words(effects[x].gain)}" if x in effects else f"{x} is not valued"
        for x in sides
    ]
    verdict = f"On {label} at {number(offer.price, 5)} ({change:+.2%}), {' and '.join(clauses)}."
    for name in filter(valuer.baseline.lowest_cash.__contains__, sides):
        now, then = (x.lowest_cash[name].mean for x in (valuer.baseline, valuer.of(offer)))
        if now - then > max(abs(effects[name].gain.mean), dust(abs(now))):
            verdict += f" {name}'s lowest cash falls by {number(now - then)}, to {number(then)}."
    harmed = [
        x for x, y in effects.items() if x not in sides and y.gain.mean < 0 and not is_noise(y.gain)
    ]
    if harmed:
        verdict += f" It harms {listing(harmed)}."
    usual = valuer.baseline.bankruptcy_probability
    for name, chance in valuer.of(offer).bankruptcy_probability.items():
        if name in sides and chance != usual[name]:
            verdict += (
                f" {name} then goes bankrupt with a chance of {percent(chance)}, against "
                f"{percent(usual[name])}; mind that a failed firm's costs stop."
            )
    buyer, seller = (effects[x].gain.mean if x in effects else None for x in sides)
    return Deal(offer.terms.net, label, offer.price, buyer, seller, effects, verdict)


def is_noise(estimate: Estimate) -> bool:
    return (
        estimate.low is not None
        and estimate.half_width > DUST * abs(estimate.mean)
        and not estimate.excludes_zero
    )


def gain_in_words(gain: Estimate) -> str:
    if is_noise(gain):
        return f"may gain or lose, as noise hides the difference: {with_interval(gain)}"
    if not gain.mean:
        return "neither gains nor loses"
    if gain.mean > 0:
        return f"gains {with_interval(gain)}"
    ends = (None if end is None else -end for end in (gain.high, gain.low))
    return f"loses {with_interval(Estimate(-gain.mean, *ends))}"
