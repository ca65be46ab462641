"""Renaming the parties, or counting in other money, changes no conclusion."""

import copy
import math
import random

import pytest
from pytest import approx

import chainsim
from tests.random_scenarios import random_keys

MONEY = {"cash", "holding_cost", "backorder_cost", "order_cost", "fixed_cost", "unit_cost"}
MONEY |= {"price", "credit_limit", "amount", "limit", "drawn"}
NAMING = {"seller", "buyer", "debtor", "creditor", "party", "firm"}
NO_MONEY = ("probab", "rate", "days", "cycle", "first", "bullwhip")
TABLES = ("firms", "suppliers", "customers")


def certain(seed):
    """Draws follow names, so every draw is fixed."""
    keys, dice = random_keys(seed), random.Random(seed)
    for customer in keys["customers"].values():
        customer["demand"]["observed"] = [dice.uniform(2, 18) for _ in range(keys["periods"])]
    for table, key in (keys["customers"].values(), "lateness"), (keys["links"], "lead_time"):
        for row in table:
            if isinstance(row.get(key), dict):
                row[key] = dice.randint(0, 2)
    for shock in keys["shocks"]:
        shock.pop("share", None)
    keys.pop("netting", None)  # where it can be split in several ways, names break the tie
    return keys


def converted(value, names, scale, key=None):
    if isinstance(value, list):
        return [converted(item, names, scale, key) for item in value]
    if isinstance(value, dict):
        scale = 1 if value.get("kind") == "outage" else scale  # whose amount is of goods
        return {
            names[x] if key in TABLES else x: converted(y, names, scale, x)
            for x, y in value.items()
        }
    return names[value] if key in NAMING else value * scale if key in MONEY else value


def twins(seed, scale):
    keys = certain(seed)
    parties = sorted(name for table in TABLES for name in keys[table])
    names = {name: f"p{len(parties) - place:02}" for place, name in enumerate(parties)}
    other = converted(copy.deepcopy(keys), names, scale)
    return chainsim.Scenario(**keys), chainsim.Scenario(**other), names


def same(amount, scale=1, rel=1e-6):
    return (
        None if amount is None else approx(amount * scale, rel=rel, abs=1e-6 * scale, nan_ok=True)
    )


SCALES = pytest.mark.parametrize("scale", [1e-3, 1e7])


@SCALES
@pytest.mark.parametrize("seed", range(12))
def test_measures_causes_rankings_and_buffers(seed, scale):
    one, other, names = twins(seed, scale)
    runs = [chainsim.simulate(x, 2).firms for x in (one, other)]
    for firm, estimates in runs[0].items():
        for measure, found in estimates.items():
            is_money = not any(x in measure for x in NO_MONEY)
            assert runs[1][names[firm]][measure].mean == same(found.mean, scale if is_money else 1)
    before, after = (chainsim.contagion(x, 2, rank=True, buffer="5%") for x in (one, other))
    for firm, risk in before.firms.items():
        twin, buffer = after.firms[names[firm]], after.buffers[names[firm]]
        assert twin[5:8] == (risk.first_overdue, risk.cause, names.get(risk.caused_by))
        assert list(buffer[:2]) == [same(x, scale, 5e-3) for x in before.buffers[firm][:2]]
    losses = {x.party: x.loss.mean for x in after.ranking}
    assert losses == {names[x.party]: same(x.loss.mean, scale) for x in before.ranking}


@SCALES
@pytest.mark.parametrize("seed", range(20, 28))
def test_policies_and_offers(seed, scale):
    one, other, names = twins(seed, scale)
    policies = ["base-stock", "working-capital", "cash-constrained"]
    before, after = (chainsim.compare(x, policies, 2) for x in (one, other))
    assert [(x.policy, x.difference.mean == 0) for x in before.policies] == [
        (x.policy, x.difference.mean == 0) for x in after.policies
    ]
    link = next(x for x in reversed(one.links) if x.buyer in one.firms)
    pairs = f"{link.seller}:{link.buyer}", f"{names[link.seller]}:{names[link.buyer]}"
    before, after = (
        chainsim.negotiate(x, pair, [0, 5], 2, offers=["5@+1%"])
        for x, pair in zip((one, other), pairs, strict=True)
    )
    assert (before.nash and before.nash.terms) == (after.nash and after.nash.terms)
    for first, second in zip(before.offers, after.offers, strict=True):
        assert ("no room" in first.remark) == ("no room" in second.remark)
    for side in ("buyer_gain", "seller_gain"):
        first, second = (getattr(x.judged[0], side) for x in (before, after))
        assert second == same(first, scale)
        assert math.copysign(bool(first), first) == math.copysign(bool(second), second)
