"""`--set`, dates in what is printed, and errors in the keys of the calendar."""

from datetime import date

import pytest

from tests.making import one_firm, shock

COMMANDS = [
    ["run"],
    ["policy"],
    ["compare", "--variants"],
    ["sweep", "--set", "firms.acme.cash=1,2"],
    ["optimum"],
    ["contagion"],
    ["negotiate", "--link", "mill:acme"],
    ["animate", "--out", "a.html"],
    ["export", "--out", "a.graphml"],
]
RENT = 'firm = "acme", name = "rent", amount = 5'


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    variants = {"rich": {"firms.acme.cash": 5000}}
    stop = [shock("payment-stop", "acme", 3)]
    one_firm(period="1 day", start=date(2024, 1, 1), variants=variants, shocks=stop).save("a.toml")
    return "a.toml"


@pytest.mark.parametrize("command", COMMANDS, ids=lambda x: x[0])
def test_set_reaches_the_scenario_on_every_command(cli, path, command):
    done = cli(command[0], path, *command[1:], "--set", "links.mill:acme.terms=40% on order")
    assert (done.code, "100%" in done.err) == (2, True)


def test_set_takes_terms_and_dates(cli, path):
    changes = "--set", "links.acme:shop.terms=end of month", "--set", "start=2024-01-27"
    rows = cli("run", path, *changes, "--json").json["cash_forecast"]["acme"]
    assert [x["net_cash"] for x in rows] == [990, 980, 970, 960, 1050, 1040]


def test_periods_are_printed_as_dates(cli, path):
    assert "2024-01-03" in cli("run", path).out.partition("First default")[2].splitlines()[0]
    assert "2024-01-03" in cli("contagion", path, "--replications", 2).out
    talks = cli("negotiate", path, "--link", "acme:shop", "--terms", 2, "--replications", 2)
    assert "period 8 (2024-01-08)" in talks.out


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("links.1.terms=day 32", "32"),
        ("links.1.terms=30 days then someday", "someday"),
        ("links.1.terms=60% on order + 60% net 30", "100%"),
        ("links.1.terms=50% 2/1 net 3 + 50% 2/1 net 4", "discount"),
        ("grace=-1", "grace"),
        ("customers.shop.lateness=-2", "pays_early"),
        ("firms.acme.credit_line={limit = 5, rate = 0, drawn = -1}", "drawn"),
        (f"scheduled=[{{{RENT}, first = 3, last = 2, every = 1}}]", "`last` is before"),
        (f"scheduled=[{{{RENT}, first = 1, every = 0}}]", "every"),
        (f'scheduled=[{{{RENT}, first = 1, kind = "cost"}}]', "expense"),
        ('scheduled=[{firm = "shop", name = "x", amount = 1, first = 1}]', "shop"),
        ('variants={bad = {"firms.acmy.cash" = 1}}', "acme"),
        ('variants={bad = {"links.acme:nobody.terms" = 1}}', "variants.bad"),
    ],
)
def test_bad_input_is_named(cli, path, change, words):
    done = cli("compare", path, "--variants", "--set", change)
    assert done.code == 2
    assert words in done.err


def test_the_calendar_needs_a_start(cli, tmp_path):
    one_firm(period="1 day").save(tmp_path / "a.toml")
    for change in "links.1.terms=end of month", f"scheduled=[{{{RENT}, first = 2024-01-01}}]":
        done = cli("run", tmp_path / "a.toml", "--set", change)
        assert (done.code, "`start`" in done.err) == (2, True)
