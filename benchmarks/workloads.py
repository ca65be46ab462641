"""Scenarios to time. They use only public names, so that every release can run them."""

import chainsim

LEVEL = 25


def stocked_tree(firms, periods):
    """Base-stock firms a period apart, as stockpyl can run them too."""
    policy = {"kind": "base-stock", "level": LEVEL}
    keys = {"firm": {"policy": policy, "inventory": LEVEL}, "link": {"lead_time": 1}}
    return chainsim.tree(firms, periods=periods, **keys)


def paper_firm():
    firm = {"policy": "working-capital", "holding_cost": 0.03, "backorder_cost": 0.09, "cash": 10}
    changes = {"links.1.terms": 4, "links.2.terms": 1, "links.2.invoice_on": "order"}
    return chainsim.line(1, periods=50, firm=firm).replace(changes | {"links.2.price": 1.05})


def shocked_tree(firms=10, periods=52):
    shocks = [
        {"kind": "payment-stop", "party": f"f{firms}-customers", "start": 10, "end": 18},
        {"kind": "outage", "party": "supplier", "start": 30, "end": 32},
    ]
    keys = {"firm": {"policy": "working-capital"}, "link": {"lead_time": 1}, "shocks": shocks}
    return chainsim.tree(firms, periods=periods, **keys)


def runs(scenario, replications, **options):
    return lambda: chainsim.simulate(scenario, replications, **options)


def always_overdue(periods):
    debts = [{"debtor": "f1", "creditor": "f2", "amount": 1e6, "penalty_share": 0.5}]
    return chainsim.line(2, periods=periods, debts=debts, firm={"default_penalty": 1e-4})


def lost_sales_firm():
    """From Zipkin's test bed: Poisson demand of 5, a penalty of 4 and a lead time of 2."""
    firm = {"holding_cost": 1, "backorder_cost": 4, "policy": {"kind": "base-stock", "level": 17}}
    demand = {"kind": "poisson", "mean": 5}
    return chainsim.Scenario(
        periods=500,
        suppliers={"mill": {}},
        firms={"shop": firm},
        customers={"public": {"demand": demand, "shortage": "lost"}},
        links=[
            {"seller": "mill", "buyer": "shop", "price": 0, "lead_time": 2},
            {"seller": "shop", "buyer": "public", "price": 0},
        ],
    )


def financed_tree():
    """Lines, factors, discounts, limits, lateness and bankruptcy."""
    return shocked_tree().replace(
        {
            "firms.*.credit_line": {"limit": 20, "rate": 0.002},
            "firms.*.factoring": {"rate": 0.004},
            "firms.*.fails_after": 6,
            "links.*.credit_limit": 400,
            "links.1.terms": "2/7 net 28",
            "period": "1 week",
            "customers.*.lateness": {"kind": "poisson", "mean": 1},
        }
    )


class Cautious(chainsim.Policy):
    """A plug-in that takes no arrays."""

    def order(self, view):
        return max(0.0, 60 - view.inventory_position) if view.net_cash > 0 else 0.0
