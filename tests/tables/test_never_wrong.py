"""Ledgers and sales with a known total, whose names and statuses are mostly on no list.

The reader gives that total or asks, and one who knows the file can answer with what is offered.
"""

import csv
import random
from dataclasses import dataclass, field
from datetime import date, timedelta

import pytest

from chainsim.tables import InvoiceFile, SalesFile, Unsettled, read_open_invoices, read_sales
from tests.tables.answering import from_the_flags, from_the_scenario_line

DAY = date(2025, 4, 30)
SEEDS = range(40)


def as_list(value):
    return value if isinstance(value, list | tuple) else [value]


@dataclass
class Made:
    """A file in the making, and what its maker knows of it."""

    draw: random.Random
    names: dict = field(default_factory=dict)  # by role
    fates: dict = field(default_factory=dict)  # (heading, value): include, exclude or subtract
    facts: dict = field(default_factory=dict)  # other keys
    total: float = 0

    def word(self):
        letters = self.draw.choice
        return "".join(letters("bdgkz") + letters("aouy") for _ in range(4)).title()

    def name(self, role, *usual, known=0.5):
        is_known = usual and self.draw.random() < known
        self.names[role] = self.draw.choice(usual) if is_known else self.word()

    def values(self, role, **fates):
        """A word for each kind of row: a usual one, or else one of no language."""
        is_known = self.draw.random() < 0.3
        words = {kind: kind.title() if is_known else self.word() for kind in fates}
        self.fates |= {(self.names[role], words[kind]): fate for kind, fate in fates.items()}
        return words

    def save(self, folder, rows):
        roles = self.draw.sample(list(self.names), len(self.names))
        is_european = self.draw.random() < 0.3
        layout = self.draw.choice(["%Y-%m-%d", "%d %b %Y", "%d.%m.%Y"])

        def text(value):
            if isinstance(value, float):
                return f"{value:.2f}".replace(".", "," if is_european else ".")
            return f"{value:{layout}}" if isinstance(value, date) else value

        with (folder / "made.csv").open("w", newline="") as file:
            writer = csv.writer(file, delimiter=";" if is_european else ",")
            writer.writerows([["Export"], []] * self.draw.randrange(2))
            writer.writerow(self.names[role] for role in roles)
            writer.writerows([text(row.get(role, "")) for role in roles] for row in rows)

    def is_true(self, key, value):
        if key == "ignore":
            telling = {name for (name, _), fate in self.fates.items() if fate != "include"}
            telling |= {self.names.get(role) for role in self.facts["telling"]}
            return telling.isdisjoint(as_list(value))
        if key in ("include", "exclude", "subtract"):
            marks = [(name, x) for name, values in value.items() for x in as_list(values)]
            return all(self.fates.get(mark, "include") == key for mark in marks)
        if key.endswith("column"):
            role = {"column": "units", "total_column": "amount"}.get(key, key.partition("_")[0])
            return value == self.names.get(role)
        return self.facts.get(key) == value

    def answered(self, read):
        """The total once every question has its true answer, and how many there were."""
        keys = {}
        for asked in range(12):
            try:
                reading = read(keys).reading
                questions = reading.questions
            except Unsettled as stop:
                questions = stop.questions
            if not questions:
                return reading.total, asked
            true = [
                answer
                for answer in questions[0].answers
                if all(self.is_true(*pair) for pair in answer.keys.items())
            ]
            # A true answer is not offered where it gives the same as the first.
            answer = next(iter(true), questions[0].answers[0])
            keys |= self.draw.choice([from_the_flags, from_the_scenario_line])(answer)
        raise AssertionError(f"the questions do not end: {keys}")


def ledger(seed, folder):
    made = Made(draw := random.Random(seed))
    payment = draw.choice(["none", "status", "paid", "balance", "both", "settled"])
    has = {x: draw.random() < 0.3 for x in ("void", "type", "lines", "tax", "zone")}
    made.name("party", "Customer", "Proveedor")
    made.name("number", "Invoice no", "Belegnummer")
    made.name("date", "Invoice date", "Fecha de emisión")
    made.name("due", "Due date", "Vervaldatum", known=0.7)
    made.name("amount", "Total", "Importo", "Invoice amount")
    usual = {
        "paid": (payment in ("paid", "both"), "Amount paid", "Betaald"),
        "balance": (payment in ("balance", "both"), "Open balance", "Reste dû"),
        "settled": (payment == "settled", "Paid on", "Data de pagamento"),
        "status": (payment == "status" or has["void"], "Status", "Situação"),
        "type": (has["type"], "Type", "Belegart"),
        "line": (has["lines"], "Line amount"),
        "tax included": (has["tax"], "VAT"),
        "net": (has["tax"], "Subtotal"),
        "zone": (has["zone"], "Region"),
    }
    for role, (is_there, *names) in usual.items():
        if is_there:
            made.name(role, *names)
    states = dict.fromkeys(("open", "paid", "void"), "")
    kinds = dict.fromkeys(("invoice", "return"), "")
    if "status" in made.names:
        states = made.values("status", open="include", paid="exclude", void="exclude")
    if has["type"]:
        kinds = made.values("type", **{"invoice": "include", "return": "subtract"})
    telling = ["due", "amount", "settled", "balance", *["paid"] * (payment == "paid")]
    made.facts = {"repeats": "once", "telling": telling}
    parties, zones = ([made.word() for _ in range(count)] for count in (draw.randint(2, 20), 3))
    rows = []
    for number in range(draw.randint(3, 60)):
        is_credit = has["type"] and number > 2 and draw.random() < 0.15
        cents = draw.randint(500, 2_000) if is_credit else draw.randint(30_000, 900_000)
        state = draw.choice(["open", "open", "paid" if payment != "none" else "open", "void"])
        if number == 0 or is_credit or (state == "void" and not has["void"]):
            state = "open"
        is_part = payment in ("paid", "balance", "both") and not is_credit and draw.random() < 0.3
        paid = cents if state == "paid" else draw.randint(1, cents // 2) * is_part
        issued = DAY - timedelta(draw.randint(41, 120))
        row = {
            "party": draw.choice(parties),
            "number": f"R-{1000 + number}",
            "date": issued,
            "due": issued + timedelta(draw.choice([14, 30, 60])),
            "amount": cents / 100,
            "net": (cents - round(cents / 6)) / 100,
            "tax included": round(cents / 6) / 100,
            "paid": paid / 100,
            "balance": (cents - paid) / 100,
            "settled": issued + timedelta(draw.randint(1, 40)) if state == "paid" else "",
            "status": states[state],
            "type": kinds["return" if is_credit else "invoice"],
            "zone": draw.choice(zones),
        }
        first = draw.randint(1, cents - 1) if has["lines"] and draw.random() < 0.6 else 0
        rows += [row | {"line": part / 100} for part in (first, cents - first) if part]
        made.total += (state == "open") * (cents - paid) * (-1 if is_credit else 1) / 100
    made.save(folder, rows)
    return made


def sales(seed, folder):
    made = Made(draw := random.Random(seed))
    has = {x: draw.random() < 0.5 for x in ("order", "price", "value", "status", "type", "item")}
    made.name("date", "Date", "Besteldatum")
    made.name("units", "Qty", "Quantità", "UNITSORDERED")
    usual = {
        "order": ("Order no", "Ticket"),
        "price": ("Unit price", "Prezzo"),
        "value": ("Sales", "Umsatz", "Amount"),
        "status": ("Status", "Estado"),
        "type": ("Type",),
        "item": ("Product", "Artikel"),
    }
    for role in filter(has.get, usual):
        made.name(role, *usual[role])
    states = dict.fromkeys(("completed", "cancelled"), "")
    kinds = dict.fromkeys(("sale", "return"), "")
    if has["status"]:
        states = made.values("status", completed="include", cancelled="exclude")
    if has["type"]:
        kinds = made.values("type", **{"sale": "include", "return": "subtract"})
    made.facts = {"telling": ["units"], "last_row": "counts", "repeats": "each", "missing": "zero"}
    prices = {made.word(): draw.choice([4, 2.5, 19.99, 120]) * 1.0 for _ in range(4)}
    rows, day = [], date(2025, 1, 13)
    for number in range(draw.randint(6, 80)):
        is_return = has["type"] and number > 4 and draw.random() < 0.1
        is_void = has["status"] and number > 1 and draw.random() < 0.25
        units, item = (
            draw.randint(1, 2) if is_return else draw.randint(5, 60),
            draw.choice([*prices]),
        )
        day += timedelta(draw.randint(0, 2))
        rows.append(
            {"date": day, "units": units, "order": 5000 + number // 2, "item": item}
            | {"price": prices[item], "value": units * prices[item]}
            | {"status": states["cancelled" if is_void else "completed"]}
            | {"type": kinds["return" if is_return else "sale"]}
        )
        made.total += 0 if is_void else -units if is_return else units
    made.save(folder, rows)
    return made


READERS = {
    ledger: lambda keys, folder: read_open_invoices(InvoiceFile(**keys), folder, DAY),
    sales: lambda keys, folder: read_sales(SalesFile(**keys), folder, 7),
}


@pytest.mark.parametrize("make", READERS)
def test_the_total_is_right_at_once_or_after_true_answers(make, tmp_path):
    unasked = 0
    for seed in SEEDS:
        made = make(seed, tmp_path)
        total, asked = made.answered(lambda x: READERS[make]({"file": "made.csv"} | x, tmp_path))
        assert total == pytest.approx(made.total), f"seed {seed}, {asked} questions"
        unasked += not asked
    assert len(SEEDS) / 20 < unasked < len(SEEDS) * 0.9  # both outcomes are tried
