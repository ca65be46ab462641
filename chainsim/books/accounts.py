"""The chart of accounts."""

CASH = "cash"
RECEIVABLES = "receivables"
INVENTORY = "inventory"
INBOUND = "inbound_goods"  # billed to the firm but not yet in stock, and parts that wait
NETTING = "netting"  # between the two sides of a set-off, and so empty at every close
ASSETS = (CASH, RECEIVABLES, INVENTORY, INBOUND, NETTING)

PAYABLES = "payables"  # not yet due
OVERDUE = "overdue"
CHARGES = "charges"  # booked, and due next period
CREDIT_LINE = "credit_line"
GOODS_OWED = "goods_owed"  # billed by the firm but not yet shipped
ACCRUED = "accrued_costs"  # never due, where `costs_in_cash` is false
UNPAID = "unpaid_debts"  # what a bankrupt firm's creditors wrote off
LIABILITIES = (PAYABLES, OVERDUE, CHARGES, CREDIT_LINE, GOODS_OWED, ACCRUED, UNPAID)

EQUITY = "equity"
OTHER_FLOWS = "other_flows"  # scheduled sums that are no profit or loss
CAPITAL = (EQUITY, OTHER_FLOWS)

SALES = "sales"
INTEREST = "interest"
PENALTY_INCOME = "penalty_income"
DISCOUNTS_TAKEN = "discounts_taken"
SCHEDULED_INCOME = "scheduled_income"
INCOME = (SALES, INTEREST, PENALTY_INCOME, DISCOUNTS_TAKEN, SCHEDULED_INCOME)

COST_OF_SALES = "cost_of_sales"
PRICE_VARIANCE = "price_variance"  # paid to one seller above the mean of all of them
HOLDING = "holding_cost"
BACKORDER = "backorder_cost"
ORDERING = "order_cost"
OVERHEAD = "fixed_cost"
SCHEDULED_EXPENSES = "scheduled_expenses"
PENALTY = "penalty"
FINANCING = "financing_cost"
DISCOUNTS_GIVEN = "discounts_given"
BAD_DEBT = "bad_debt"
LOSSES = "losses"  # cash lost to a shock, and stock sold below cost in a bankruptcy
ROUNDING = "rounding"
EXPENSES = (
    COST_OF_SALES,
    PRICE_VARIANCE,
    HOLDING,
    BACKORDER,
    ORDERING,
    OVERHEAD,
    SCHEDULED_EXPENSES,
    PENALTY,
    FINANCING,
    DISCOUNTS_GIVEN,
    BAD_DEBT,
    LOSSES,
    ROUNDING,
)

OF_SCHEDULED = {
    "expense": SCHEDULED_EXPENSES,
    "income": SCHEDULED_INCOME,
    "outflow": OTHER_FLOWS,
    "inflow": OTHER_FLOWS,
}

ALL = (*ASSETS, *LIABILITIES, *CAPITAL, *INCOME, *EXPENSES)
