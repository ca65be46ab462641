from datetime import date

import pytest

from chainsim.tables.calendar_terms import parse_calendar_terms


@pytest.mark.parametrize(
    ("terms", "invoiced", "due"),
    [
        ("30 days then end of month", "2024-01-15", "2024-02-29"),
        ("30 days end of month", "2024-01-15", "2024-02-29"),
        ("end of month then 30 days", "2024-01-15", "2024-03-01"),
        ("net 30 EOM", "2024-01-15", "2024-03-01"),
        ("EOM net 30", "2024-01-15", "2024-03-01"),
        ("5 days then day 5", "2020-01-01", "2020-02-05"),
        ("day 12 then end of month then day 20", "2024-08-10", "2024-09-20"),
        ("day 12 then end of month then day 20", "2024-08-15", "2024-10-20"),
        ("day 5 or 20", "2024-12-20", "2024-12-20"),
        ("day 5 or 20", "2024-12-21", "2025-01-05"),
        ("day 30", "2023-01-31", "2023-02-28"),
        ("net 7 then Friday", "2024-01-01", "2024-01-12"),
        ("friday", "2024-01-05", "2024-01-05"),
        ("End of following month", "2024-01-31", "2024-02-29"),
        ("20th of the following month", "2024-01-05", "2024-02-20"),
    ],
)
def test_steps_move_a_date(terms, invoiced, due):
    steps = parse_calendar_terms(terms)
    assert steps.due(date.fromisoformat(invoiced)) == date.fromisoformat(due)
    assert parse_calendar_terms(str(steps)) == steps


@pytest.mark.parametrize("text", ["", "day 0", "day 32", "30 days then", "soon", "2/10 net 30"])
def test_what_is_no_steps(text):
    assert parse_calendar_terms(text) is None


@pytest.mark.parametrize(
    ("terms", "due"),
    [
        ("2/10 net 30 EOM", date(2024, 3, 1)),
        ("30 jours fin de mois", date(2024, 2, 29)),
        ("Due end of next month", date(2024, 2, 29)),
        ("14 Tage netto", date(2024, 1, 29)),
    ],
)
def test_terms_in_a_file(open_invoices, terms, due):
    found = open_invoices(f"Vendor,Date,Terms,Amount / A,2024-01-15,{terms},6", date(2024, 1, 31))
    assert found.items[0].due == due
