import pytest

from chainsim import Scenario


@pytest.fixture(scope="session")
def scenario_with():
    """A scenario of the paper's model. Keywords are its symbols, and `changes` any other keys."""

    def make(
        m=1, n=1, periods=4, h=0.03, b=0.09, e=0.05, r=0.01, c=1.0, p=1.05, cash=8.0, changes=None,
        **demand,
    ):  # fmt: skip
        firm = {
            "cash": cash,
            "holding_cost": h,
            "backorder_cost": b,
            "default_penalty": e,
            "interest_rate": r,
            "policy": "working-capital",
        }
        steady = {"open_invoices": "steady"}
        return Scenario(
            periods=periods,
            seed=3,
            suppliers={"mill": {}},
            firms={"acme": firm},
            customers={"shop": {"demand": demand or {"kind": "normal", "mean": 10, "sd": 3}}},
            links=[
                {"seller": "mill", "buyer": "acme", "price": c, "terms": m} | steady,
                {"seller": "acme", "buyer": "shop", "price": p, "terms": n, "invoice_on": "order"}
                | steady,
            ],
        ).replace(changes or {})

    return make
