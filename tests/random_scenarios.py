"""Random scenarios that use every feature of the model, each made from one seed."""

import random

import chainsim


class Dice(random.Random):
    def chance(self, probability):
        return self.random() < probability

    def amount(self, low, high):
        # Round numbers make ties, which is where two implementations part ways.
        return round(self.uniform(low, high), self.choice([0, 2, 2, 6]))

    def some(self, probability, **keys):
        return {key: value for key, value in keys.items() if self.chance(probability)}


def _policy(dice):
    level = dice.amount(0, 60)
    return dice.choice(
        [
            "working-capital",
            "working-capital",
            {"kind": "working-capital", "pieces": 2},
            "base-stock",
            "cash-constrained",
            {"kind": "base-stock", "level": level},
            {"kind": "cash-constrained", "level": level},
            {"kind": "min-max", "minimum": level, "maximum": level + 15},
            {"kind": "reorder-quantity", "reorder_point": level, "quantity": 12},
            "cash-aware",
            "cash-aware",
            "adaptive",
            {"kind": "adaptive", "window": 3, "cover": 2.5},
            {"kind": "adaptive", "target": level, "adjustment": 0.4, "supply_line": 0.3},
            {"kind": "echelon", "level": 2 * level},
        ]
    )


def _firm(dice, plain):
    firm = {
        "cash": dice.amount(0, 80),
        "inventory": dice.amount(0, 30),
        "holding_cost": dice.uniform(0.01, 0.05),
        "backorder_cost": dice.uniform(0.3, 0.5),
        "interest_rate": dice.choice([0, 0.001, 0.004]),
        "default_penalty": dice.choice([0, 0.01, 0.05]),
        "policy": _policy(dice),
    }
    firm |= dice.some(0.2, review_every=2, order_cost=1.5, fixed_cost=2, unit_cost=0.2, capacity=14)
    firm |= dice.some(0.15, minimum_order=6, lot_size=2.5)
    firm |= dice.some(0.3, recovery=dice.choice([0.3, 1]), group=dice.choice(["g", "h"]))
    if not plain:
        line = {"limit": dice.amount(0, 30), "rate": dice.choice([0.005, 0.03])}
        firm |= dice.some(0.25, credit_line=line, factoring={"rate": 0.01})
        firm |= dice.some(0.3, fails_after=dice.randint(1, 4))
    return firm


def _delay(dice):
    drawn = [
        {"kind": "poisson", "mean": 1},
        {"kind": "uniform", "low": 0, "high": 3},
        {"kind": "constant", "mean": 1},
        {"kind": "normal", "mean": 1, "sd": 1},
        {"kind": "gamma", "mean": 1, "sd": 0.5},
        {"kind": "negative-binomial", "mean": 1, "sd": 1.2},
        {"kind": "discrete", "values": [0, 3], "weights": [2, 1]},
    ]
    return dice.choice([0, 0, 1, 2, dice.choice(drawn), dice.choice(drawn)])


def _customer(dice, plain):
    demand = dice.choice(
        [
            {"kind": "normal", "mean": 10, "sd": 4, "growth": 0.02},
            {"kind": "poisson", "mean": [4, 12, 8]},
            {"kind": "gamma", "mean": 8, "sd": 5},
            {"kind": "negative-binomial", "mean": 7.5, "sd": 5},
            {"kind": "constant", "mean": 10},
        ]
    )
    # Those that have a `common` of one value must have one `persistence` too.
    demand |= dice.choice(
        [{}, {}, {}, {"persistence": -0.4}, {"common": 1}, {"common": 0.5, "persistence": 0.7}]
    )
    demand |= dice.some(0.05, observed=[dice.amount(0, 20) for _ in range(20)])
    extras = {} if plain else dice.some(0.5, lateness=_delay(dice))
    return {"demand": demand} | dice.some(0.3, shortage="lost") | extras


def _link(dice, seller, buyer, price, plain):
    terms = dice.randint(0, 4)
    link = {"seller": seller, "buyer": buyer, "price": price, "terms": terms}
    link |= dice.some(0.4, invoice_on="order", open_invoices="steady")
    if plain:
        dated = [{"amount": dice.amount(0, 20), "due": 1}] * bool(terms)
        return (
            link
            | {"lead_time": dice.randint(0, 2)}
            | dice.some(0.2, open_invoices=dated, doubtful_after=2)
        )
    dated = [{"amount": dice.amount(0, 20), "due": dice.randint(-3, 6)} for _ in range(3)]
    link |= dice.some(0.5, lead_time=_delay(dice))
    link |= dice.some(0.15, credit_limit=dice.amount(0, 60), hold_after=dice.randint(0, 2))
    link |= dice.some(0.2, penalty_share=dice.choice([0.5, 1]), open_invoices=dated)
    discount = dice.choice(["2/0 net 14", "1/7 net 28"])
    return link | dice.some(0.15, terms=discount, take_discount=dice.choice(["always", "never"]))


def _shock(dice, keys):
    kind, tables, extra = dice.choice(
        [
            ("payment-stop", ("firms", "customers"), {}),
            ("cash-loss", ("firms",), {"amount": dice.amount(0, 80)}),
            ("outage", ("firms", "suppliers"), {}),
            ("demand", ("customers",), {"factor": dice.choice([0, 0.5, 3])}),
            ("bankruptcy", ("firms", "suppliers", "customers"), dice.some(0.6, recovery=0.4)),
        ]
    )
    party = dice.choice([name for table in tables for name in keys[table]])
    start = dice.randint(1, keys["periods"])
    return {"kind": kind, "party": party, "start": start, "end": start + dice.randint(0, 4)} | extra


def random_keys(seed, plain=False):
    """A scenario's keys. A `plain` one is a single firm with no trouble but its own."""
    dice = Dice(seed)
    names = [f"f{number}" for number in range(1 if plain else dice.randint(1, 6))]
    dice.shuffle(names)
    keys = {
        "periods": dice.randint(6, 20),
        "period": "1 week",
        "seed": seed,
        "suppliers": {name: {"interest_rate": 0.002} for name in ["s0", "s1"][: 2 - plain]},
        "firms": {name: _firm(dice, plain) for name in names},
        "customers": {
            f"c{n}": _customer(dice, plain) for n in range(1 if plain else dice.randint(1, 3))
        },
        "links": [],
    } | dice.some(0.25, warm_up=3, costs_in_cash=False, start="2024-01-29")
    buyers = [*names, *keys["customers"]]
    for place, buyer in enumerate(buyers):
        is_firm = buyer in names
        sellers = [*keys["suppliers"], *names[:place]] if is_firm else names
        chosen = dice.sample(sellers, min(dice.choice([1, 1, 2, 3]), len(sellers)))
        links = [_link(dice, x, buyer, dice.amount(1, 1.4) + place * 0.4, plain) for x in chosen]
        assembles = is_firm and not plain and dice.chance(0.35)
        if is_firm:
            keys["firms"][buyer]["sourcing"] = "assemble" if assembles else "split"
        for number, link in enumerate(links):
            share = dice.choice([1, 3, 0] if number else [1, 2])
            link |= {"units": dice.choice([0.25, 0.5, 1])} if assembles else {"share": share}
        keys["links"] += links
    for link in keys["links"]:
        is_lost = keys["customers"].get(link["buyer"], {}).get("shortage") == "lost"
        if is_lost:
            link["price"] += 12  # so that a lost sale costs more than it saves
        elif link["seller"] in names and dice.chance(0.15):
            keys["firms"][link["seller"]]["inventory"] = -dice.amount(1, 10)
    if plain:
        surge = {"kind": "demand", "party": "c0", "start": 2, "end": 4, "factor": 3}
        keys |= dice.some(0.2, shocks=[surge])
    else:
        keys["shocks"] = [_shock(dice, keys) for _ in range(dice.randint(0, 4))]
        keys["debts"] = [_debt(dice, keys) for _ in range(dice.choice([0, 0, 1, 4]))]
        if dice.chance(0.4):
            _as_an_economy(dice, keys, names)
        if dice.chance(0.5):
            _on_the_calendar(dice, keys)
        if dice.chance(0.5):
            _as_agents(dice, keys)
    # Opening invoices can outlast capped terms, and such a firm is not plain.
    # So a plain one gets a cap too long to bind.
    return keys | dice.some(0.15, max_terms=dice.randint(0, 3) + 50 * plain)


def _debt(dice, keys):
    firm = dice.choice(list(keys["firms"]))
    others = [x for table in ("firms", "suppliers", "customers") for x in keys[table] if x != firm]
    debtor, creditor = dice.sample([firm, dice.choice(others)], 2)
    debt = {"debtor": debtor, "creditor": creditor, "amount": dice.amount(1, 40)}
    return debt | {"due": dice.randint(0, 8)} | dice.some(0.3, penalty_share=0.5)


def _on_the_calendar(dice, keys):
    """Dates, instalments, scheduled sums and early payers."""
    keys["start"] = "2024-01-29"
    keys |= dice.some(0.5, receipts_first=True, grace=dice.randint(1, 3))
    terms = [
        "end of month",
        "10 days then day 5 or 20",
        "30% on order + 70% net 14",
        "50% net 7 + 50% end of month then friday",
        "20% on order + 50% 2/7 net 28 + 30% net 21",
    ]
    for link in keys["links"]:
        link |= dice.some(0.4, terms=dice.choice(terms)) | dice.some(0.1, doubtful_after=2)
    for firm in keys["firms"].values():
        if "credit_line" in firm:
            firm["credit_line"] |= dice.some(0.6, drawn=dice.amount(0, 30))
    early = [
        -1,
        0,
        {"kind": "uniform", "low": -3, "high": 2},
        {"kind": "normal", "mean": -1, "sd": 2},
    ]
    for customer in keys["customers"].values():
        if dice.chance(0.5):
            customer |= {"pays_early": True, "lateness": dice.choice(early)}
    keys["scheduled"] = [
        {
            "firm": dice.choice(list(keys["firms"])),
            "name": f"sum {number}",
            "amount": dice.amount(0, 40),
            "first": dice.choice([2, "2024-01-15", "2024-02-29"]),
            "kind": dice.choice(["expense", "income", "outflow", "inflow"]),
        }
        | dice.some(0.7, every=dice.choice([3, "10 days", "1 month", "end of month"]))
        | dice.some(0.2, last=9)
        for number in range(dice.randint(0, 4))
    ]
    keys |= dice.some(0.1, variants={"richer": {"firms.*.cash": 100}})


def _as_agents(dice, keys):
    """Delays, pipelines, priorities, switching and partial outages."""
    for link in keys["links"]:
        link |= dice.some(0.4, pay_priority=dice.randint(-1, 1), ship_priority=dice.randint(-1, 1))
        if link["buyer"] in keys["firms"]:
            link |= dice.some(0.3, order_delay=dice.randint(1, 2))
            for key in ("open_shipments", "open_orders"):
                units = [dice.amount(0, 12) for _ in range(dice.randint(1, 3))]
                link |= dice.some(0.25, **{key: dice.choice([units, "steady"])})
    for firm in keys["firms"].values():
        firm |= dice.some(0.4, switch_after=dice.randint(0, 2))
    for row in (*keys["debts"], *keys.get("scheduled", ())):
        row |= dice.some(0.4, pay_priority=dice.randint(-1, 2))
    for shock in keys["shocks"]:
        if shock["kind"] == "outage":
            shock |= dice.some(0.6, amount=dice.choice([dice.amount(0, 12), "50%"]))


def _as_an_economy(dice, keys, names):
    """Loops, inputs with several sellers, factors on links, and netting."""
    links = {(link["seller"], link["buyer"]): link for link in keys["links"]}
    for _ in range(dice.randint(1, 3) * (len(names) > 1)):
        buyer, seller = sorted(dice.sample(names, 2), key=names.index)
        if (seller, buyer) not in links:
            assembles = keys["firms"][buyer]["sourcing"] == "assemble"
            use = {"units": 0.05} if assembles else {"share": 0.1}
            links[seller, buyer] = _link(dice, seller, buyer, dice.amount(1, 2), False) | use
    keys["links"] = list(links.values())
    for name in names:
        parts = [x for x in keys["links"] if x["buyer"] == name and x.get("units", 0) > 0.05]
        for share, link in enumerate(parts[:2] * (len(parts) > 1 and dice.chance(0.6)), 1):
            link |= {"input": "metal", "units": 0.5, "share": share}
    for link in keys["links"]:
        factor = {"rate": dice.choice([0.002, 0.02]), "when": dice.choice(["short", "always"])}
        link |= dice.some(0.25, factoring=factor)
    groups = ["*", *(firm["group"] for firm in keys["firms"].values() if "group" in firm)]
    for shock in keys["shocks"]:
        if shock["kind"] != "demand" and dice.chance(0.5):
            del shock["party"]
            shock |= {"group": dice.choice(groups)} | dice.some(0.8, share=dice.choice([0.2, 0.5]))
    keys |= dice.some(0.6, netting={"every": dice.randint(1, 3)})


def random_scenario(seed, plain=False):
    return chainsim.Scenario(**random_keys(seed, plain))
