"""Groups of keys, from which each engine, shortcut and solver declares those that it runs."""

from chainsim.scenario.usage import declared

_DELAY = """kind=constant kind=poisson kind=normal kind=gamma kind=negative-binomial kind=uniform
    kind=discrete kind=history mean sd low high values weights"""


def within(table: str, keys: str) -> frozenset[str]:
    """A table such as "links.lead_time", and some of its keys."""
    return declared(table, **{table: keys})


# One firm that buys and sells on credit.
PLAIN_FIRM = (
    declared(
        "format periods period start seed costs_in_cash max_terms variants",
        suppliers="interest_rate",
        firms="""group cash inventory holding_cost backorder_cost interest_rate default_penalty
            policy sourcing=split recovery""",
        links="seller buyer price terms invoice_on=order open_invoices doubtful_after share",
    )
    | within("links.open_invoices", "amount due")
    | within(
        "customers.demand",
        """kind=normal kind=gamma kind=negative-binomial kind=poisson kind=constant kind=history
        kind=forecast mean sd growth observed season share""",
    )
)
OPERATIONS = declared(firms="review_every order_cost fixed_cost unit_cost capacity")
LEAD_TIMES = within("links.lead_time", _DELAY)
LOST_SALES = declared(customers="shortage=lost")
WARM_UP = declared("warm_up")
# Networks of such firms, with finance, credit control and trouble.
TRADE_CREDIT = (
    PLAIN_FIRM
    | OPERATIONS
    | LEAD_TIMES
    | LOST_SALES
    | WARM_UP
    | within("customers.lateness", _DELAY)
    | within("firms.credit_line", "limit rate")
    | within("firms.factoring", "rate")
    | declared(
        firms="sourcing=assemble fails_after",
        links="""units take_discount=always take_discount=never credit_limit hold_after
            penalty_share""",
        debts="debtor creditor amount due penalty_share",
        shocks="""kind=payment-stop kind=cash-loss kind=outage kind=demand kind=bankruptcy party
            start end amount factor recovery""",
    )
)
CALENDAR = declared(
    "receipts_first grace firms.credit_line.drawn",
    customers="pays_early",
    scheduled="firm name amount first every last kind=income kind=outflow kind=inflow",
)
CORRELATED_DEMAND = within("customers.demand", "persistence common")
LOTS = declared(firms="minimum_order lot_size")
AGENTS = LOTS | declared(
    firms="switch_after",
    links="order_delay open_shipments open_orders pay_priority ship_priority",
    debts="pay_priority",
    scheduled="pay_priority",
)
ECONOMIES = (
    declared(links="input", shocks="group share")
    | within("links.factoring", "rate when=always")
    | within("netting", "every")
)
