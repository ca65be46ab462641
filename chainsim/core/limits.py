"""The stated limits on input. docs/scenario-file.md lists them."""

PERIODS = 1_000_000
PARTIES = 400_000
LINKS = 1_000_000
PARTY_PERIODS = 20_000_000
DURATION = 1_000
AMOUNT = 1e15
ORDER = 1e100
NAME_LENGTH = 200
NESTING = 32  # parts of a dotted key, and tables and lists inside one another
SCENARIO_BYTES = 50_000_000
TABLE_BYTES = 200_000_000  # of a table beside a scenario's file
REPLICATIONS = 10_000_000
FIRM_REPLICATIONS = 20_000_000
JOURNAL_SIZE = 2_000_000  # (firms + links) x periods
PLAN_SIZE = 50_000_000  # lead times x reviews x periods that differ, for one firm
SCHEDULED = 1_000_000  # the times that scheduled sums fall
POINTS = 100_000
TUNED_KEYS = 200
OFFERS = 100
SEED = 2**63 - 1
WORKERS = 256
