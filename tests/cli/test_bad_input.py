"""Bad input exits 2, and names the file, the key and the cause."""

import pytest

from tests.making import ROOT

GOOD = (ROOT / "scenarios" / "firm.toml").read_text(encoding="utf-8")
TO_ITSELF = '\n[[links]]\nseller = "acme"\nbuyer = "acme"\nprice = 1\n'


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (
            "holding_cost",
            "holdng_cost",
            "firms.acme: unknown key 'holdng_cost'; did you mean 'holding_cost'?",
        ),
        ("[firms.acme]", "[frims.acme]", "did you mean 'firms'?"),
        (
            'seller = "mill"',
            'seller = "mil"',
            "links[1].seller: unknown party 'mil'; did you mean 'mill'?",
        ),
        ('seller = "mill"', 'seller = "shop"', "'shop' is a customer"),
        ("[suppliers.mill]", "[suppliers.acme]", "'acme' is used twice"),
        ("[suppliers.mill]", "[firms.acme]", "twice (at line 12"),
        ("cash = 12", "cash = nan", "firms.acme.cash: should be a finite number, not nan"),
        ("cash = 12", "cash = -1", "firms.acme.cash: should be greater than or equal to 0"),
        ("cash = 12", "cash = true", "firms.acme.cash: should be a number"),
        ("cash = 12", "cash = 1e300", "past the limit"),
        ("cash = 12", "cash = 12 12", "line 13"),
        ('"net 28"', "-1", "links[1].terms: a duration cannot be negative"),
        ('"net 28"', '"3 wekes"', "did you mean 'week'?"),
        ('"net 28"', "5000", "past the limit of 1,000"),
        ('period = "2 weeks"', "", "needs a `period`"),
        ("format = 1", "format = 2\nnew_key = 1", "format 2, and this chainsim reads up to 1"),
        (
            "periods = 26",
            "periods = 1000000000",
            "periods: should be less than or equal to 1000000",
        ),
        ("periods = 26", "", "periods: this key is required"),
        ("seed = 1", "start = 0001-01-01", "start: should be in 1900 or later"),
        ("seed = 1", "start = 2024", "start: should be a date such as"),
        ("seed = 1", "warm_up = 26", "warm_up: 26 periods leaves none"),
        ('"working-capital"', '"working-capitol"', "did you mean 'working-capital'?"),
        ('"working-capital"', '{ kind = "base-stock", levl = 3 }', "did you mean 'level'?"),
        ('"working-capital"', '{ kind = "min-max", minimum = 3 }', "needs the key `maximum`"),
        (
            '"normal"',
            '"norml"',
            "customers.shop.demand: unknown kind 'norml'; did you mean 'normal'?",
        ),
        ('"normal"', '"negative-binomial"', "needs sd x sd above the mean"),
        ("sd = 3", "sd = 3, observed = [1, 2]", "`observed` has 2 periods"),
        ("growth = 0.03", "growth = 100", "`growth` takes mean demand past"),
        ('"steady"', '"stedy"', "did you mean 'steady'?"),
        ("\n[[links]]", TO_ITSELF + "[[links]]", "'acme' cannot sell to itself"),
    ],
)
def test_a_fault_in_the_file(old, new, expected, cli, tmp_path):
    assert old in GOOD
    path = tmp_path / "bad.toml"
    path.write_text(GOOD.replace(old, new, 1), encoding="utf-8")
    ran = cli("run", path, "--json")
    assert (ran.code, ran.out) == (2, "")
    assert ran.err.startswith(f"chainsim: {path}: ")
    assert expected in ran.err


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("run --replications 0", "replications: should be a whole number from 1"),
        ("run --replications 999999999", "to 10,000,000"),
        ("run --seed -1", "seed"),
        ("run --engine evnts", "did you mean 'events'?"),
        ("run --plot picture.txt", ".png"),
        ("run --firm akme", "did you mean 'acme'?"),
        ("run --precision soon", "precision"),
        ("run --plugin absent.py", "no such Python file"),
        ("policy --period 99", "period"),
        ("compare --policies base-stock", "two or more"),
        ("compare --policies base-stock,bass-stock", "did you mean 'base-stock'?"),
        ("sweep --set firms.acme.csh=1,2", "did you mean 'cash'?"),
        ("sweep --set firms.acme.cash=1,-2", "greater than or equal to 0"),
        ("sweep --set firms.acme.cash", "--set"),
        ("contagion --buffer 5", "should be a chance"),
        ("negotiate --link mill:shop --terms 1", "the links are mill:acme, acme:shop"),
        ("negotiate --link mill:acme --terms 1001", "past the limit of 1,000"),
        ("negotiate --link mill:acme --terms -1", "negative"),
        ("negotiate --link mill:acme --offer 3@cheap", "needs a price"),
        ("negotiate --link mill:acme --power 2", "power"),
        ("negotiate --link mill:acme --buyer-strategy rubenstein", "did you mean 'rubinstein'?"),
    ],
)
def test_a_fault_in_a_flag(arguments, expected, cli):
    command, *flags = arguments.split()
    ran = cli(command, ROOT / "scenarios" / "firm.toml", *flags)
    assert (ran.code, ran.out) == (2, "")
    assert expected in ran.err


def test_a_missing_file(cli, tmp_path):
    ran = cli("run", tmp_path / "absent.toml")
    assert (ran.code, "absent.toml" in ran.err) == (2, True)
