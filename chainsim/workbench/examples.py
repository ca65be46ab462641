"""The scenarios that the workbench offers."""

from pathlib import Path

import chainsim

_PACKAGE = Path(chainsim.__file__).parent
# A wheel has copies of them; a checkout has the originals.
_COPIES = _PACKAGE / "examples"
FOLDER = _COPIES if _COPIES.is_dir() else _PACKAGE.parent / "scenarios"

WHOLESALER = "wholesaler"
# By the name of the file: a title, what it shows, and the view that it opens in.
EXAMPLES = {
    "beer-game-credit": (
        "The beer game on credit",
        "Run one of four firms between a brewery and its drinkers, with little cash.",
        "play",
    ),
    "cascade": (
        "A cascade of defaults",
        "A customer stops paying, and the trouble climbs four tiers. What would stop it?",
        "explore",
    ),
    WHOLESALER: (
        "A coffee wholesaler",
        "A cash forecast for 13 weeks, with payroll and an overdraft, made from its files.",
        "explore",
    ),
    "negotiation": (
        "Talks over credit terms",
        "A growing shop wants longer to pay. At what price would its supplier agree?",
        "negotiate",
    ),
    "remedies": (
        "Remedies for a cascade",
        "The same shock, with four ways to meet it kept as variants.",
        "explore",
    ),
    "firm": (
        "One firm",
        "A firm between its supplier and its customer, which orders with an eye on its cash.",
        "explore",
    ),
}

SAMPLE_FILES = {
    role: FOLDER / "analyst" / WHOLESALER / name
    for role, name in (
        ("sales", "sales.csv"),
        ("receivables", "invoices.csv"),
        ("payables", "bills.csv"),
        ("scheduled", "sums.csv"),
    )
}
SAMPLE_FACTS = {
    "cash": "4000",
    "price": "12",
    "cost": "8",
    "stock": "900",
    "overdraft": "60000",
    "drawn": "35000",
    "payroll": "26000/month",
    "lead_time": "7 days",
    "in_transit": "2000 on 2026-07-01",
    "by_party": "true",
}
