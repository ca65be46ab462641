"""The chart of accounts."""

CASH = "cash"
RECEIVABLES = "receivables"
INVENTORY = "inventory"
INBOUND = "inbound_goods"  # billed to the firm but not yet in stock, and parts that wait
ASSETS = (CASH, RECEIVABLES, INVENTORY, INBOUND)

PAYABLES = "payables"  # not yet due
OVERDUE = "overdue"
CHARGES = "charges"  # booked, and due next period
CREDIT_LINE = "credit_line"
GOODS_OWED = "goods_owed"  # billed by the firm but not yet shipped
ACCRUED = "accrued_costs"  # never due, where `costs_in_cash` is false
UNPAID = "unpaid_debts"  # what a bankrupt firm's creditors wrote off
LIABILITIES = (PAYABLES, OVERDUE, CHARGES, CREDIT_LINE, GOODS_OWED, ACCRUED, UNPAID)

EQUITY = "equity"

SALES = "sales"
INTEREST = "interest"
PENALTY_INCOME = "penalty_income"
DISCOUNTS_TAKEN = "discounts_taken"
INCOME = (SALES, INTEREST, PENALTY_INCOME, DISCOUNTS_TAKEN)

COST_OF_SALES = "cost_of_sales"
PRICE_VARIANCE = "price_variance"  # paid to one seller above the mean of all of them
HOLDING = "holding_cost"
BACKORDER = "backorder_cost"
ORDERING = "order_cost"
OVERHEAD = "fixed_cost"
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
    PENALTY,
    FINANCING,
    DISCOUNTS_GIVEN,
    BAD_DEBT,
    LOSSES,
    ROUNDING,
)

ALL = (*ASSETS, *LIABILITIES, EQUITY, *INCOME, *EXPENSES)
