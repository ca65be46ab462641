"""What `init` must be told, since no file says it, as the keys of a form."""

from collections.abc import Mapping
from typing import Any

from chainsim.core.errors import InputError, at
from chainsim.drafting.facts import flag
from chainsim.workbench.fields import Schema, value_of

_SUM = "such as 9000/month, or 4000 on 2026-08-07, with ; between several"
_GOODS = "such as 400 on 2026-07-03, with ; between several"
_SEVERAL = ("payroll", "rent", "tax", "loan", "in_transit", "on_order")
FIRST = ("cash", "price", "cost", "stock", "overdraft", "drawn", "payroll", "lead_time", "by_party")


def _fact(title: str, meaning: str, unit: str, kind: str = "string") -> Schema:
    return {"title": title, "description": meaning, "x-unit": unit, "type": kind}


FACTS = {
    "cash": _fact("Cash", "In the bank, on the day of the books.", "money", "number"),
    "price": _fact("Price", "What you charge for a unit.", "money", "number"),
    "cost": _fact(
        "Cost", "What you pay for a unit. With no sales file, for 1 of sales.", "money", "number"
    ),
    "stock": _fact("Stock", "What you have on hand.", "units of product", "number"),
    "overdraft": _fact("Overdraft", "Its limit.", "money", "number"),
    "drawn": _fact("Drawn", "What is drawn of the overdraft.", "money", "number"),
    "payroll": _fact("Payroll", "", _SUM),
    "lead_time": _fact("Lead time", "From your order to its delivery.", "such as 10 days"),
    "by_party": _fact(
        "By party", "Give each large customer and supplier its own terms.", "", "boolean"
    )
    | {"default": False},
    "as_of": _fact("Day of the books", "If the files do not say.", "such as 2026-06-30"),
    "customer_terms": _fact("Terms on sales", "If the files do not say.", "such as net 30"),
    "supplier_terms": _fact("Terms on purchases", "If the files do not say.", "such as net 30"),
    "overdraft_rate": _fact("Overdraft rate", "", "such as 9%/year"),
    "fixed_cost": _fact("Overhead", "What is not among the sums here.", "such as 2000/month"),
    "rent": _fact("Rent", "", _SUM),
    "tax": _fact("Tax", "", _SUM),
    "loan": _fact("Loan repayments", "Add until and a date to end them.", _SUM),
    "in_transit": _fact("Goods in transit", "Billed, and yet to arrive.", _GOODS),
    "on_order": _fact("Goods on order", "Not yet billed.", _GOODS),
    "period": _fact("Period", "For a plainer draft than one day by day.", "such as 1 week"),
}


def keywords_of(texts: Mapping[str, str]) -> dict[str, Any]:
    """For `init`. What was left empty is left out."""
    keywords: dict[str, Any] = {}
    for name in (x for x in FACTS if texts.get(x, "").strip()):
        with at(name):
            value = keywords[name] = value_of(texts[name], FACTS[name])
            if FACTS[name]["type"] == "boolean" and not isinstance(value, bool):
                raise InputError("should be true or false")
        if name in _SEVERAL:
            keywords[name] = [x.strip() for x in value.split(";") if x.strip()]
    return keywords


def flags_of(keywords: Mapping[str, Any]) -> list[str]:
    flags: list[str] = []
    for name, value in keywords.items():
        if isinstance(value, bool):
            flags += [flag(name)] * value
        else:
            for each in value if isinstance(value, list) else [value]:
                flags += flag(name), str(each)
    return flags
