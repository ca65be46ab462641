"""Small scenarios, and ways to read their results."""

from pathlib import Path

import chainsim

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "cases"


def link(seller, buyer, price=1, **keys):
    return {"seller": seller, "buyer": buyer, "price": price, **keys}


def shock(kind, party, start, end=None, **keys):
    return {"kind": kind, "party": party, "start": start, "end": end or start, **keys}


def level(units):
    return {"kind": "base-stock", "level": units}


def one_firm(firm=(), buys=(), sells=(), customer=(), **keys):
    """mill -> acme -> shop. acme is rich, and buys 10 a period at 1 to sell them at 2."""
    return chainsim.Scenario(
        **{
            "periods": 6,
            "suppliers": {"mill": {}},
            "firms": {"acme": {"cash": 1000, "policy": level(10), **dict(firm)}},
            "customers": {"shop": {"demand": {"kind": "constant", "mean": 10}, **dict(customer)}},
            "links": [link("mill", "acme") | dict(buys), link("acme", "shop", 2) | dict(sells)],
        }
        | keys
    )


def series(result, column, firm="acme"):
    return [row[column] for row in result.table("periods") if row["firm"] == firm]


def events(result, kind, **match):
    rows = (row for row in result.table("events") if row["kind"] == kind)
    return [row for row in rows if all(row[key] == value for key, value in match.items())]


def mean(result, measure, firm="acme"):
    return result.firms[firm][measure].mean


def fault(name):
    """A scenario on which an obvious answer was once missed."""
    return chainsim.load(ROOT / "tests" / "faults" / f"{name}.toml")
