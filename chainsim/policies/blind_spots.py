"""Where a policy that orders by working capital does what no manager would."""

from collections.abc import Iterator

from chainsim.policies.planning import Planner
from chainsim.policies.policy import Thresholds


def blind_spots(planner: Planner, policy: str, levels: Thresholds) -> Iterator[str]:
    """`levels` are those of the first period."""
    firm = planner.firm
    sources = {"credit line": firm.line_limit > 0, "factor": firm.has_factor}
    if unused := " or the ".join(name for name, is_there in sources.items() if is_there):
        yield (
            f"{policy} does not count the {unused} as money to order with, so it may order less "
            'than the firm can afford. "cash-aware" counts every source.'
        )
    flow = sum(link.mean_flow for link in firm.outputs)
    if levels.default_level > 0 or not flow or levels.base_stock <= 0:
        return
    owed = sum(amount for x in firm.outputs for _, amount in x.invoices.opening)
    owes = sum(amount for x in firm.inputs for _, amount in x.invoices.opening)
    goods = firm.stock * firm.unit_price + sum(sum(x.open_shipments) * x.price for x in firm.inputs)
    means = firm.cash - firm.drawn + goods + owed - owes + planner.sales.mean[0]
    why = (
        "as running out costs less than paying late (`backorder_cost` against `default_penalty`)"
        if policy == "working-capital"
        else "whatever running out costs"
    )
    if means < firm.unit_price * min(flow, levels.base_stock):
        fate = (
            "has none, so it may never order"
            if means <= 0
            else "has less than a period's purchases, so it may stop ordering for good"
        )
        yield (
            f"{policy} orders only what working capital pays for, {why}. The firm {fate}. "
            '"cash-aware" also counts the receipts that running out delays.'
        )
