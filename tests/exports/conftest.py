from itertools import pairwise
from pathlib import Path

import pytest

import chainsim

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def bankruptcy():
    """A cascade in which the retailer fails, and its seller borrows and factors."""
    scenario = chainsim.load(ROOT / "scenarios" / "cascade.toml").replace(
        {
            "shocks": [{"kind": "cash-loss", "party": "retailer", "start": 6, "amount": 120}],
            "firms.retailer.fails_after": 3,
            "firms.retailer.recovery": 0.4,
            "firms.wholesaler.credit_line": {"limit": 5, "rate": 0.01},
            "firms.wholesaler.factoring": {"rate": 0.01},
        }
    )
    result = chainsim.simulate(scenario, 5)
    assert result.values("retailer", "bankruptcy_probability")[0] == 1
    assert result.values("wholesaler", "bad_debt")[0] > 0
    return result


@pytest.fixture(scope="session")
def odd_names():
    """Firms in a row, each named to trouble a spreadsheet, beancount, XML or HTML."""
    names = [
        *("=1+1", "+x", "-x", "@x", "'=quoted", " =padded", "'plain", "#N/A", "x", "X", "X-2"),
        *('say "a\\b"', "a,b;c", "<b>&amp;</b>", "工厂", "Ölmühle", "007", "a:b", "a\u2028b\xa0"),
    ]
    policy = {"kind": "base-stock", "level": 5}
    parties = ["=SUM(A1)", *names, "@shop"]
    scenario = chainsim.Scenario(
        periods=3,
        suppliers={parties[0]: {}},
        firms={name: {"cash": 10, "inventory": 2, "policy": policy} for name in names},
        customers={parties[-1]: {"demand": {"kind": "constant", "mean": 2}}},
        links=[
            {"seller": seller, "buyer": buyer, "price": 1, "terms": 1}
            for seller, buyer in pairwise(parties)
        ],
    )
    return chainsim.simulate(scenario)


@pytest.fixture(scope="session")
def by_hand():
    """Small enough to work out on paper.

    Each period the firm buys 10 at 1 on terms of 1, sells them at 1.5 on terms of 2, and is
    charged 2 of overhead, due a period later. From 30, its cash closes at 30, 18, 21 and 24.
    """
    scenario = chainsim.Scenario(
        periods=4,
        period="1 week",
        start="2026-01-05",
        suppliers={"mill": {}},
        firms={
            "acme": {"cash": 30, "fixed_cost": 2, "policy": {"kind": "base-stock", "level": 10}}
        },
        customers={"shop": {"demand": {"kind": "constant", "mean": 10}}},
        links=[
            {"seller": "mill", "buyer": "acme", "price": 1, "terms": 1},
            {"seller": "acme", "buyer": "shop", "price": 1.5, "terms": 2},
        ],
    )
    return chainsim.simulate(scenario, bands=True)
