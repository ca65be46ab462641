"""The tables of a scenario file: parties, links, debts and shocks, as they are written."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    Discriminator,
    Field,
    PlainSerializer,
    PlainValidator,
    StrictBool,
    Tag,
    WithJsonSchema,
    model_validator,
)

from chainsim.core import limits
from chainsim.core.section import Row, Section
from chainsim.scenario.delays import WrittenDelay, negative_in
from chainsim.scenario.demand import Demand
from chainsim.scenario.fields import (
    IN_TIME,
    IN_UNITS,
    Amount,
    AmountOrShare,
    Charge,
    Count,
    DueMoment,
    Duration,
    Fraction,
    Interval,
    Moment,
    Money,
    Name,
    Positive,
    Priority,
    Rate,
    Signed,
    Units,
    WrittenTerms,
)
from chainsim.tables import InvoiceFile


def _policy(value: Any) -> Any:
    is_table = isinstance(value, Mapping) and isinstance(value.get("kind"), str)
    if is_table or isinstance(value, str) or callable(getattr(value, "order", None)):
        return dict(value) if is_table else value
    raise ValueError("should be a policy's name, or a table with `kind`")


WrittenPolicy = Annotated[
    Any,
    PlainValidator(_policy),
    PlainSerializer(lambda value: None),  # Scenario.to_dict puts it back as it was given
    WithJsonSchema({"type": ["string", "object"], "required": ["kind"]}),
]


class CreditLine(Section):
    limit: Money = 0.0
    """The most that can be drawn."""
    rate: Rate = 0.0
    """Interest on what is drawn."""
    drawn: Money = 0.0
    """What is drawn at the start. It is no part of the firm's `cash`."""


class Factoring(Section):
    rate: Rate = 0.0
    """The rate at which the factor discounts an invoice until it is due."""


class LinkFactoring(Factoring):
    when: Literal["short", "always"] = "short"
    """Whether the seller sells only what it needs, or every invoice as soon as it can."""


class Netting(Section):
    every: Duration = 1
    """The time between two nettings, from period 1."""


class Firm(Row):
    """Holds one product, keeps books and follows an ordering policy."""

    group: Name | None = None
    """Such as its sector. Shocks can strike a group, and large networks are summed up by group."""
    cash: Money = 0.0
    """What is in the bank at the start."""
    inventory: Annotated[Signed, IN_UNITS] = 0.0
    """Stock at the start. Negative is a backlog: orders that it has yet to fill."""
    holding_cost: Charge = 0.0
    """For each unit on hand, a period. A percentage is of the unit's cost."""
    backorder_cost: Charge = 0.0
    """For each unit of backlog, a period; once for a lost sale. A percentage is of its cost."""
    interest_rate: Rate = 0.0
    """Earned on the cash left after each payment run."""
    default_penalty: Rate = 0.0
    """Charged on what is overdue after each payment run."""
    policy: WrittenPolicy | None = None
    """How much to order: a name, or a table with `kind`. None for a firm that buys nothing."""
    review_every: Duration = 1
    """The time between orders."""
    order_cost: Money = 0.0
    """Charged once in each period with an order."""
    fixed_cost: Charge = 0.0
    """Overhead, charged every period."""
    unit_cost: Money = 0.0
    """What the firm adds to each unit that it makes."""
    capacity: Units | None = None
    """The most that it orders in one period."""
    minimum_order: Units = 0.0
    """A smaller order is raised to this."""
    lot_size: Annotated[Positive, IN_UNITS] | None = None
    """Orders are rounded up to whole lots of this."""
    switch_after: Duration | None = None
    """It turns to its other sellers while one has held an order of its for longer than this."""
    sourcing: Literal["split", "assemble"] | None = None
    """How it uses several sellers."""
    credit_line: CreditLine | None = None
    """An overdraft, which is drawn first when cash is short."""
    factoring: Factoring | None = None
    """Sells invoices not yet due when cash and the credit line are short."""
    fails_after: Count | None = None
    """Goes bankrupt after this many payment runs in a row with something overdue."""
    recovery: Fraction = 0.0
    """The share of cost that its stock fetches in bankruptcy."""


class Supplier(Section):
    """Stands outside, and is never short of goods."""

    interest_rate: Rate | None = None
    """Its cost of capital, for negotiation."""


class Customer(Section):
    """Stands outside, draws demand, and is never short of money."""

    demand: Demand | None = None
    """What it asks for in each period."""
    shortage: Literal["backorder", "lost"] = "backorder"
    """What becomes of demand that cannot be shipped at once."""
    lateness: Annotated[WrittenDelay, IN_TIME] = 0
    """How long after the due date it pays."""
    pays_early: StrictBool = False
    """Lets `lateness` be negative. Each opening invoice draws from what is still possible."""

    @model_validator(mode="after")
    def _check_lateness(self) -> Self:
        if not self.pays_early and (value := negative_in(self.lateness)) is not None:
            raise ValueError(
                f"`lateness` cannot be negative without `pays_early = true`, and this is {value!r}"
            )
        return self


class OpenInvoice(Section):
    amount: Money
    due: DueMoment
    """The period or the date on which it falls due. 0 or less is overdue at the start."""


def _opening_branch(value: Any) -> str:
    if isinstance(value, str):
        return "<steady>"
    if isinstance(value, Mapping | InvoiceFile):
        return "<filed>"
    is_dated = isinstance(value, list | tuple) and any(
        isinstance(item, Mapping | OpenInvoice) for item in value
    )
    return "<dated>" if is_dated else "<amounts>"


OpenInvoices = Annotated[
    Annotated[Literal["steady"], Tag("<steady>")]
    | Annotated[tuple[Amount, ...], Tag("<amounts>")]
    | Annotated[tuple[OpenInvoice, ...], Tag("<dated>")]
    | Annotated[InvoiceFile, Tag("<filed>")],
    Discriminator(_opening_branch),
]


Pipeline = Annotated[
    Annotated[Literal["steady"], Tag("<steady>")]
    | Annotated[tuple[Amount, ...], Field(max_length=limits.DURATION), Tag("<amounts>")],
    Discriminator(lambda value: "<steady>" if isinstance(value, str) else "<amounts>"),
]


def _lead_time(written: Any) -> Any:
    if (value := negative_in(written)) is not None:
        raise ValueError(f"a duration cannot be negative, and this is {value!r}")
    return written


class Link(Row):
    """Carries orders and payments one way, shipments and invoices the other."""

    seller: Name
    buyer: Name
    price: Money = 0.0
    """For one unit."""
    terms: WrittenTerms = 0
    """When an invoice is due: "net 30", "2/10 net 30", "end of month" and the like."""
    take_discount: Literal["auto", "always", "never"] = "auto"
    """Whether the buyer takes an early-payment discount; "auto" is when that pays."""
    lead_time: Annotated[WrittenDelay, AfterValidator(_lead_time), IN_TIME] = 0
    """The time from shipment to arrival."""
    order_delay: Duration = 0
    """The time that an order takes to reach the seller."""
    open_shipments: Pipeline = ()
    """Units already shipped and billed that arrive in periods 1, 2, ...; or "steady"."""
    open_orders: Pipeline = ()
    """Units already ordered that reach the seller in periods 1, 2, ...; or "steady"."""
    invoice_on: Literal["shipment", "order"] = "shipment"
    """Whether the seller bills when it ships, or when it takes the order."""
    open_invoices: OpenInvoices = ()
    """Amounts falling due in periods 1, 2, ...; "steady"; or a table with `file`."""
    doubtful_after: Duration | None = None
    """Opening invoices that are overdue for longer than this are listed, and not counted on."""
    share: Amount | None = None
    """This seller's part of each order, where the buyer splits its orders."""
    units: Positive | None = None
    """Units of this input in one unit of the buyer's product."""
    input: Name | None = None
    """What it supplies to an assembler. Links with one name share the orders for that input."""
    pay_priority: Priority = 0
    """The buyer pays higher priorities first."""
    ship_priority: Priority = 0
    """The seller ships to higher priorities first."""
    factoring: LinkFactoring | None = None
    """Replaces the seller's own, for this link's invoices."""
    credit_limit: Money | None = None
    """The most that the buyer may owe for goods shipped."""
    hold_after: Duration | None = None
    """The seller ships nothing while an invoice is overdue for longer than this."""
    penalty_share: Fraction = 0.0
    """The seller's share of the penalty on this link's overdue invoices."""


class Debt(Section):
    """A sum owed with no goods behind it."""

    debtor: Name
    creditor: Name
    amount: Money = 0.0
    due: DueMoment = 1
    """The period in which it falls due."""
    penalty_share: Fraction = 0.0
    pay_priority: Priority = 0
    """The debtor pays higher priorities first."""


class Scheduled(Section):
    """A known sum of cash, such as payroll, rent, tax or a loan."""

    firm: Name
    name: Name
    """What the books call it."""
    amount: Money
    """Each time that it falls."""
    first: Moment
    """The date or the period on which it first falls."""
    every: Interval | None = None
    """A duration, or "end of month". Without it, the sum falls once."""
    last: Moment | None = None
    """It falls no later than this."""
    kind: Literal["expense", "income", "outflow", "inflow"] = "expense"
    """An outflow or an inflow is no loss or profit: tax passed on, a loan, a dividend."""
    pay_priority: Priority = 0
    """The firm pays higher priorities first."""


SHOCK_KEYS = {
    "amount": ("cash-loss", "outage"),
    "factor": ("demand",),
    "recovery": ("bankruptcy",),
}


class Shock(Section):
    kind: Literal["payment-stop", "cash-loss", "outage", "demand", "bankruptcy"]
    """A party stops paying, loses cash, stops shipping, changes its demand, or fails."""
    party: Name | None = None
    """Whom it strikes."""
    group: Name | None = None
    """In place of `party`: every firm of a group, or "*" for all firms."""
    share: Fraction | None = None
    """It strikes only this share of the group, or of all firms, drawn anew in each replication."""
    start: Moment
    """The first period of the shock."""
    end: Moment | None = None
    """The last period of the shock. The default is `start`."""
    amount: AmountOrShare | None = None
    """The cash lost; or what an "outage" still lets out, in units or as a share of mean flow."""
    factor: Amount | None = None
    """What demand is multiplied by, for "demand"."""
    recovery: Fraction | None = None
    """For "bankruptcy": what a customer pays of its debts, or a firm's stock fetches of cost."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.party is None) == (self.group is None and self.share is None):
            raise ValueError("give either a `party`, or else a `group`, a `share` or both")
        for key, kinds in SHOCK_KEYS.items():
            if self.kind not in kinds and getattr(self, key) is not None:
                raise ValueError(
                    f"`{key}` belongs to a {' or '.join(kinds)} shock, not to a {self.kind} shock"
                )
        if self.kind == "cash-loss" and isinstance(self.amount, str):
            raise ValueError(f"the `amount` of cash lost should be a number, not {self.amount!r}")
        if self.kind == "demand" and self.factor is None:
            raise ValueError("a demand shock needs a `factor`")
        return self
