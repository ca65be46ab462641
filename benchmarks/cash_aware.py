"""cash-aware on 200 seeded firms, beside the other built-in policies and the optimum.

`python -m benchmarks cash_aware`, or for fewer firms `python benchmarks/cash_aware.py FIRMS`.
"""

import sys

import numpy as np

import chainsim

# Those that need no settings. For one firm, echelon is base-stock.
POLICIES = ("cash-aware", "working-capital", "base-stock", "cash-constrained", "adaptive")
PERIODS, OPTIMUM_PERIODS = 52, 12


def firm(seed: int, periods: int = PERIODS) -> chainsim.Scenario:
    """A firm that buys at 1, on a weekly clock. Its cash is from none to four weeks' purchases."""
    dice = np.random.default_rng([seed, 15])

    def between(low: float, high: float) -> float:
        return float(dice.uniform(low, high))

    def perhaps(chance: float, **keys: object) -> dict[str, object]:
        return keys if dice.random() < chance else {}

    price, interest = between(1.05, 1.5), between(0, 0.002)
    line_rate = interest + between(0.0005, 0.003)
    lead = int(dice.choice([0, 0, 1, 2, 3]))
    setup = {
        "cash": between(0, 400),
        "inventory": 100,
        "holding_cost": between(0.005, 0.05),
        "backorder_cost": between(0.02, 0.2),
        "interest_rate": interest,
        "default_penalty": line_rate + between(0.003, 0.03),
        "policy": "cash-aware",
    }
    setup |= perhaps(0.5, credit_line={"limit": between(50, 400), "rate": line_rate})
    setup |= perhaps(0.3, factoring={"rate": line_rate + between(0, 0.003)})
    setup |= perhaps(0.5, fixed_cost=100 * (price - 1) * between(0.3, 0.9))
    demand = {"kind": str(dice.choice(["normal", "gamma"])), "mean": 100, "sd": between(10, 40)}
    demand |= perhaps(0.3, growth=between(0, 0.01))
    buys = {"seller": "mill", "buyer": "acme", "price": 1, "lead_time": lead}
    buys |= {"open_shipments": [100] * lead} if lead else {}
    sells = {"seller": "acme", "buyer": "shop", "price": price}
    shortage = perhaps(0.3, shortage="lost")
    sells |= {} if shortage else perhaps(0.5, invoice_on="order")
    opening = perhaps(0.5, open_invoices="steady")
    return chainsim.Scenario(
        periods=periods,
        seed=seed,
        suppliers={"mill": {}},
        firms={"acme": setup},
        customers={"shop": {"demand": demand, **shortage}},
        links=[x | opening | {"terms": int(dice.integers(0, 9))} for x in (buys, sells)],
    )


def behind(seed: int, replications: int = 500) -> list[float]:
    """For cash-aware and each rival: how far it ends behind the best other, as a share of sales."""
    scenario = firm(seed)
    results = (
        chainsim.simulate(scenario.replace({"firms.acme.policy": x}), replications)
        for x in POLICIES
    )
    ends = np.array([x.firms["acme"]["final_working_capital"].mean for x in results])
    sales = PERIODS * 100 * scenario.links[1].price  # at the opening mean of demand
    return [float(np.delete(ends, place).max() - end) / sales for place, end in enumerate(ends)]


def above_optimum(seed: int, replications: int = 300) -> tuple[float, float] | None:
    """The lead of the best policy found, and its gap to the bound, if `optimum` applies."""
    scenario = firm(seed, OPTIMUM_PERIODS)
    if scenario.customers["shop"].shortage == "lost" or scenario.firms["acme"].factoring:
        return None
    paid = chainsim.optimum(scenario, replications, tolerance=0.003).all_orders_paid
    return paid.lead_share.mean, paid.gap_share.mean


def main(count: int = 200) -> None:
    lags = np.array([behind(seed) for seed in range(count)])
    print("| Policy | Behind the best other: mean | Worst | Firms past 0.5% |\n|---|--:|--:|--:|")
    for name, x in zip(POLICIES, lags.T, strict=True):
        print(f"| `{name}` | {x.mean():.3%} | {x.max():.3%} | {(x > 0.005).sum()} |", flush=True)
    found = {seed: x for seed in range(count) if (x := above_optimum(seed))}
    leads, gaps = np.array(list(found.values())).T
    print(
        f"Above the best policy found, in {len(found)} firms: mean {leads.mean():.3%}, "
        f"worst {leads.max():.2%} (seed {list(found)[leads.argmax()]}). "
        f"That policy is {gaps.mean():.3%} above the bound, on average."
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
