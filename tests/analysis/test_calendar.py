"""Variants, paths, negotiation and the note on the clock, for a firm on a calendar."""

from datetime import date

import numpy as np
import pytest

import chainsim
from tests.making import level, one_firm

DAILY = {"period": "1 day", "start": date(2024, 1, 1)}
NOISY = {"demand": {"kind": "poisson", "mean": 10}}


def test_a_variant_starts_from_the_same_opening_books(cli, tmp_path):
    # Two periods' sales of 20 are open. With longer terms, two periods then bring in nothing.
    variants = {"slow": {"links.acme:shop.terms": 4}}
    sells = {"terms": 2, "open_invoices": "steady"}
    one_firm(sells=sells, variants=variants).save(path := tmp_path / "a.toml")
    _, slow = cli("compare", path, "--variants", "--json").json["variants"]
    change = slow["differences"]["acme"]
    assert (change["final_net_cash"]["mean"], change["final_working_capital"]["mean"]) == (-40, 0)
    assert (
        cli("run", path, "--variant", "slow", "--json").json["firms"]["acme"]["final_net_cash"][
            "mean"
        ]
        == slow["firms"]["acme"]["final_net_cash"]["mean"]
    )


def test_a_variants_data_file_travels_with_the_scenario_and_the_run(cli, tmp_path):
    (home := tmp_path / "home").mkdir()
    (home / "open.csv").write_text("customer,due date,amount\nshop,2024-01-02,500\n")
    one_firm(**DAILY).save(home / "a.toml")
    with (home / "a.toml").open("a") as file:
        file.write('[variants.owed]\n"links.acme:shop.open_invoices" = { file = "open.csv" }\n')

    def gain(path):
        owed = cli("compare", path, "--variants", "--json").json["variants"][1]
        return owed["differences"]["acme"]["final_net_cash"]["mean"]

    scenario = chainsim.load(home / "a.toml")
    scenario.save(tmp_path / "moved.toml")
    chainsim.simulate(scenario).save(tmp_path / "run")
    assert gain(tmp_path / "moved.toml") == 500
    (home / "open.csv").unlink()
    assert gain(tmp_path / "run" / "scenario.toml") == 500


def test_paths_are_the_same_on_workers_and_after_saving(engine, tmp_path):
    scenario, keys = one_firm(customer=NOISY, **DAILY), {"paths": ["net_cash", "demand"]}
    result = chainsim.simulate(scenario, 30, engine=engine, **keys)
    cash = result.paths("acme", "net_cash")
    assert cash.min(axis=1) == pytest.approx(result.values("acme", "lowest_net_cash"))
    result.save(tmp_path)
    shared = chainsim.simulate(scenario, 30, engine=engine, workers=2, **keys)
    for other in chainsim.load_run(tmp_path), shared:
        assert np.array_equal(other.paths("acme", "net_cash"), cash)


def test_paths_grow_with_the_replications_that_precision_adds():
    scenario = one_firm({"holding_cost": 1}, customer=NOISY)
    result = chainsim.simulate(scenario, paths=["net_cash"], precision="4%")
    final = result.paths("acme", "net_cash")[:, -1]
    assert result.replications > 200
    assert final == pytest.approx(result.values("acme", "final_net_cash"))


def test_break_even_prices_are_present_values(engine):
    rate, days = 0.001, np.arange(1, 11)  # sales from 22 to 31 January
    scenario = one_firm(
        {"interest_rate": rate}, periods=10, period="1 day", start=date(2024, 1, 22)
    )
    terms = {
        "end of month": (1 + rate) ** -10.0 + 0 * days,
        "40% on order + 60% day 5": 0.4 * (1 + rate) ** -days + 0.6 * (1 + rate) ** -15.0,
    }
    found = chainsim.negotiate(scenario, "acme:shop", list(terms), replications=2, engine=engine)
    prices = {x: 2 * ((1 + rate) ** -days).sum() / worth.sum() for x, worth in terms.items()}
    assert {x.label: x.seller_min_price for x in found.offers} == pytest.approx(prices, abs=1e-5)


@pytest.mark.parametrize(
    ("cash", "terms", "short", "noted"),
    [(55, "net 28", 0, True), (55, "net 29", 1, True), (5000, "net 29", 0, False)],
)
def test_the_note_on_the_length_of_a_period(engine, cash, terms, short, noted):
    # It pays 10 a week, and the first receipt comes after the run of week 5, or of week 6.
    firm = {"cash": cash, "policy": level(10)}
    scenario = one_firm(firm, sells={"terms": terms}, period="1 week", periods=12)
    result = chainsim.simulate(scenario, engine=engine)
    assert result.firms["acme"]["default_probability"].mean == short
    assert any("length of a period" in note for note in result.notes) == noted
