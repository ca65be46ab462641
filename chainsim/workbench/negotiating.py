"""Negotiate: what one offer does to each party, and the room for a deal at other terms."""

import math
from collections.abc import Iterator
from typing import Any

import chainsim
from chainsim.analysis.negotiation.findings import Deal, Effect, Negotiation, Quote
from chainsim.analysis.negotiation.offers import terms_label
from chainsim.core import limits
from chainsim.core.numerals import counted, number, percent
from chainsim.network.links import LinkSetup
from chainsim.network.loading import network_of
from chainsim.network.network import Network
from chainsim.network.terms import Terms
from chainsim.results.estimates import Estimate
from chainsim.results.labels import interval, with_interval, with_reach
from chainsim.scenario.checks import find_link
from chainsim.workbench.case import Case
from chainsim.workbench.commands import on_changed
from chainsim.workbench.exploring import on_horizon
from chainsim.workbench.jobs import Found, Job, stages

_USUAL_REACH = 90  # days: the longest terms that are commonly asked for
_STEPS = 6


def _setup(case: Case, link: str) -> tuple[Network, LinkSetup]:
    written, network = case.changed.links[find_link(case.changed, link)], network_of(case.changed)
    pair = written.seller, written.buyer
    return network, next(x for x in network.links if (x.seller, x.buyer) == pair)


def scale_of(case: Case, link: str) -> dict[str, Any]:
    """What the controls need: the present deal, and a label for each number of periods."""
    network, setup = _setup(case, link)
    calendar = network.calendar
    usual = math.ceil(_USUAL_REACH / calendar.period_days - 1e-9) if calendar.period_days else 4
    longest = min(max(2 * setup.terms.net, usual, 2), limits.DURATION)
    return {
        "terms": setup.terms.net,
        "label": terms_label(setup.terms, calendar),
        "price": setup.price,
        "days": calendar.period_days,
        "labels": [terms_label(Terms.of_periods(x), calendar) for x in range(longest + 1)],
    }


def offer(job: Job, case: Case, link: str, written: str, replications: int) -> Iterator[Found]:
    """The first look skips the search for break-even prices, by asking about the present terms."""
    network, setup = _setup(case, link)
    looks = [(x, [setup.terms.written]) for x in stages(replications)] + [(replications, [])]
    for count, terms in looks:
        doing = "Valuing the offer" if terms else "Finding its break-even prices"
        progress = job.doing(f"{doing} on {counted(count, 'future')}")
        found = chainsim.negotiate(
            case.changed, link, terms, count, offers=[written], progress=progress
        )
        (deal,) = found.judged
        flags = "--link", link, "--offer", written, "--replications", count
        yield {
            "replications": count,
            "terms": deal.terms,
            "price": deal.price,
            "verdict": deal.verdict,
            "sides": [
                _side(x, y, deal) for x, y in (("Buyer", found.buyer), ("Seller", found.seller))
            ],
            "effects": [_effect(x, y) for x, y in sorted(deal.effects.items(), key=_most_moved)],
            "quote": None if terms else _quote(found.offers[0], found),
            "warnings": on_horizon(network, deal.terms),
            "notes": found.notes,
            "commands": [on_changed("negotiate", case, *flags)],
        }


def _most_moved(entry: tuple[str, Effect]) -> float:
    return -abs(entry[1].gain.mean)


def _side(role: str, name: str, deal: Deal) -> Found:
    gain = deal.effects[name].gain if name in deal.effects else None
    return {
        "role": role,
        "name": name,
        "mean": gain.mean if gain else None,
        "value": number(gain.mean) if gain else "not valued",
        "interval": interval(gain) if gain else "",
    }


def _mean(estimate: Estimate | None) -> float | None:
    return estimate.mean if estimate else None


def _effect(party: str, effect: Effect) -> list[str]:
    chances = effect.default_probability_before, effect.default_probability
    cash = effect.lowest_net_cash_before, effect.lowest_net_cash
    return [
        party,
        with_interval(effect.gain),
        " → ".join(percent(_mean(x)) for x in chances),
        " → ".join(number(_mean(x)) for x in cash),
    ]


def _quote(quote: Quote, found: Negotiation) -> Found:
    prices = quote.buyer_estimate, quote.seller_estimate
    most, least = (with_reach(x, found.baseline.price) for x in prices)
    return {
        "terms": quote.terms,
        "buyer": quote.buyer_max_price,
        "seller": quote.seller_min_price,
        "cells": [quote.label, most, least, quote.remark],
    }


def room(job: Job, case: Case, link: str, replications: int) -> Iterator[Found]:
    scale = scale_of(case, link)
    longest = len(scale["labels"]) - 1
    # Each of the terms costs many runs, however few the futures, so a first look has only the ends.
    for steps, count in (1, stages(replications)[0]), (_STEPS, replications):
        terms = sorted({scale["terms"], *(round(longest * x / steps) for x in range(steps + 1))})
        progress = job.doing(f"Finding the room for a deal on {counted(count, 'future')}")
        found = chainsim.negotiate(case.changed, link, terms, count, progress=progress)
        flags = "--link", link, "--terms", ",".join(map(str, terms)), "--replications", count
        yield {
            "replications": count,
            "quotes": [_quote(x, found) for x in found.offers],
            "nash": found.nash and {"terms": found.nash.terms, "price": found.nash.price},
            "conclusion": found.conclusion,
            "commands": [on_changed("negotiate", case, *flags)],
        }
