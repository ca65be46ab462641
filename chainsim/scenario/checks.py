"""What must hold between a scenario's tables: names and roles."""

from collections import Counter
from collections.abc import Iterable
from typing import Protocol

from chainsim.core import limits
from chainsim.core.errors import InputError, listing, suggest
from chainsim.scenario.parts import Customer, Debt, Firm, Link, Scheduled, Shock, Supplier

BETWEEN_FIRMS = ("order_delay", "open_shipments", "open_orders", "input")
SHOCK_ROLES = {
    "payment-stop": ("firm", "customer"),
    "cash-loss": ("firm",),
    "outage": ("firm", "supplier"),
    "demand": ("customer",),
    "bankruptcy": ("firm", "supplier", "customer"),
}


class Tables(Protocol):
    """A scenario, as far as these checks look at it."""

    suppliers: dict[str, Supplier]
    firms: dict[str, Firm]
    customers: dict[str, Customer]
    links: tuple[Link, ...]
    debts: tuple[Debt, ...]
    shocks: tuple[Shock, ...]
    scheduled: tuple[Scheduled, ...]


def check_references(scenario: Tables) -> None:
    roles = roles_in(scenario)

    def require(key: str, name: str, allowed: tuple[str, ...]) -> None:
        if name not in roles:
            raise InputError(f"{key}: unknown party {name!r}; {suggest(name, roles)}")
        if roles[name] not in allowed:
            raise InputError(
                f"{key}: {name!r} is a {roles[name]}, and this needs a {' or a '.join(allowed)}"
            )

    for number, link in enumerate(scenario.links, 1):
        require(f"links[{number}].seller", link.seller, ("firm", "supplier"))
        buyers = ("firm", "customer") if roles[link.seller] == "firm" else ("firm",)
        require(f"links[{number}].buyer", link.buyer, buyers)
        if link.seller == link.buyer:
            raise InputError(f"links[{number}]: {link.seller!r} cannot sell to itself")
        for key in BETWEEN_FIRMS if roles[link.buyer] == "customer" else ():
            if getattr(link, key):
                raise InputError(
                    f"links[{number}].{key}: {link.buyer!r} is a customer, and this needs a firm"
                )
    for number, debt in enumerate(scenario.debts, 1):
        require(f"debts[{number}].debtor", debt.debtor, ("firm", "supplier", "customer"))
        creditors = ("firm", "supplier", "customer") if roles[debt.debtor] == "firm" else ("firm",)
        require(f"debts[{number}].creditor", debt.creditor, creditors)
        if debt.debtor == debt.creditor:
            raise InputError(f"debts[{number}]: {debt.debtor!r} cannot owe itself")
    groups = {firm.group for firm in scenario.firms.values() if firm.group}
    for number, shock in enumerate(scenario.shocks, 1):
        if shock.party is not None:
            require(f"shocks[{number}].party", shock.party, SHOCK_ROLES[shock.kind])
        elif shock.group not in (None, "*", *groups):
            hint = suggest(shock.group, groups) if groups else "no firm has a `group`"
            raise InputError(f"shocks[{number}].group: unknown group {shock.group!r}; {hint}")
    for number, row in enumerate(scenario.scheduled, 1):
        require(f"scheduled[{number}].firm", row.firm, ("firm",))
    for (seller, buyer), count in Counter((x.seller, x.buyer) for x in scenario.links).items():
        if count > 1:
            raise InputError(f"links: {seller!r} sells to {buyer!r} {count} times; keep one link")


def roles_in(scenario: Tables) -> dict[str, str]:
    roles: dict[str, str] = {}
    tables: dict[str, Iterable[str]] = {
        "firm": scenario.firms,
        "supplier": scenario.suppliers,
        "customer": scenario.customers,
    }
    for role, names in tables.items():
        for name in names:
            if name in roles:
                raise InputError(
                    f"{role}s.{name}: the name {name!r} is used twice, "
                    f"for a {roles[name]} and for a {role}"
                )
            roles[name] = role
    if not scenario.firms:
        raise InputError("firms: a scenario needs at least one firm, as a table [firms.NAME]")
    if len(roles) > limits.PARTIES:
        raise InputError(f"{len(roles):,} parties is past the limit of {limits.PARTIES:,}")
    return roles


def check_firm(scenario: Tables, name: str) -> None:
    if name not in scenario.firms:
        raise InputError(f"unknown firm {name!r}; {suggest(name, scenario.firms)}")


def find_link(scenario: Tables, written: str) -> int:
    """The index of the link written SELLER:BUYER."""
    names = [f"{link.seller}:{link.buyer}" for link in scenario.links]
    if names.count(written) != 1:
        known = f"the links are {listing(names)}" if names else "the scenario has none"
        hint = f" ({suggest(written, names)})" if len(names) > 12 else ""
        raise InputError(f"there is no link {written!r}; {known}{hint}")
    return names.index(written)
