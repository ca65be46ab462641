"""Remedies side by side, against sums worked out by hand."""

import pytest
from pytest import approx

import chainsim
from tests.making import ROOT, one_firm, shock


def remedies(scenario, variants, engine="auto", replications=1):
    varied = scenario.replace({"variants": variants})
    found = chainsim.contagion(varied, replications, variants=True, engine=engine)
    return {x.variant: x for x in found.remedies}


def owes(debtor, creditor, amount, due):
    return {"debtor": debtor, "creditor": creditor, "amount": amount, "due": due}


def costs(burdens, key="cost"):
    return {x: getattr(y, key).mean for x, y in burdens.items() if getattr(y, key).mean}


def chain():
    """a owes b, who owes c. a's payment comes two periods late, and so b's does."""
    return chainsim.Scenario(
        periods=6,
        firms={
            "a": {"cash": 100, "group": "shops"},
            "b": {"group": "makers", "default_penalty": 0.1},
            "c": {"group": "makers", "cash": 5},
        },
        debts=[owes("a", "b", 100, 1), owes("b", "c", 50, 2)],
        shocks=[shock("payment-stop", "a", 1, 2)],
    )


def test_a_credit_line_prevents_a_default_and_swaps_the_penalty_for_interest(engine):
    """b lacks 50 in periods 2 and 3, and the first period's charge in the second."""
    line = {"firms.b.credit_line": {"limit": 60, "rate": 0.02}}
    found = remedies(chain(), {"line": line, "none": {}}, engine)
    assert [x.defaults.mean for x in found.values()] == [2, 1, 2]
    saved = 50 * (1.1**2 - 1.02**2)
    line = found["line"]
    assert (line.prevented.mean, line.caused.mean, line.cost_without_shocks.mean) == (1, 0, 0)
    assert (line.cost.mean, line.cost_per_default.mean) == approx((-saved, -saved))
    assert line.borrowed.mean == approx(51)
    assert costs(line.parties) == approx({"b": -saved})
    assert costs(line.groups) == approx({"makers": -saved})
    assert (found["none"].cost.mean, found["none"].cost_per_default) == (0, None)


def test_a_remedy_that_moves_a_default_prevents_none():
    """The debt falls due later, which saves b, but c needed the money."""
    debts = [owes("a", "b", 100, 1), owes("b", "c", 50, 2), owes("c", "a", 50, 5)]
    later = {"debts": [debts[0], debts[1] | {"due": 5}, debts[2]]}
    found = remedies(chain().replace({"debts": debts}), {"later": later})["later"]
    assert (found.prevented.mean, found.caused.mean) == (0, 1)
    assert costs(found.parties, "prevented") == {"b": 1, "c": -1}


def test_a_cap_moves_credit_and_its_interest_between_outsiders_and_firms(engine):
    """Six bills of 10 and six invoices of 20 are each paid two periods sooner. The date is 9."""
    scenario = one_firm(
        {"interest_rate": 0.01},
        {"terms": 3},
        {"terms": 3},
        suppliers={"mill": {"interest_rate": 0.02}},
    )
    cap = remedies(scenario, {"cap": {"max_terms": 1}}, engine)["cap"]

    def sooner(amount, rate, idle):
        return sum(
            amount * (1 + rate) ** (9 - t - idle) * ((1 + rate) ** 2 - 1) for t in range(4, 10)
        )

    assert costs(cap.parties, "credit") == approx({"mill": -20, "acme": -20, "shop": 40})
    assert costs(cap.parties) == approx(
        {
            "mill": -sooner(10, 0.02, 0),
            "acme": sooner(10, 0.01, -1) - sooner(20, 0.01, 0),
            "shop": sooner(20, 0.01, 0),
        }
    )
    assert cap.cost.mean == approx(sum(costs(cap.groups).values()))


def test_a_supplier_with_no_rate_still_pays_its_factor(engine):
    finance = {"links.mill:acme.factoring": {"rate": 0.01, "when": "always"}}
    found = remedies(one_firm(buys={"terms": 2}), {"finance": finance}, engine)["finance"]
    assert costs(found.parties) == approx({"mill": 60 * (1 - 1.01**-2)})
    assert costs(found.parties, "credit") == approx({"mill": -20})


def test_money_put_in_is_no_gain_nor_is_payroll_that_shorter_terms_leave_unlisted():
    wages = {"firm": "acme", "name": "wages", "amount": 3, "first": 1, "every": 1}
    grant = {"firm": "acme", "name": "grant", "amount": 7, "first": 3, "kind": "income"}
    scenario = one_firm({"interest_rate": 0.01}, {"terms": 4}, scheduled=[wages])
    aid = {"firms.acme.cash": 1040, "scheduled": [wages, grant]}
    found = remedies(scenario, {"aid": aid, "cap": {"max_terms": 1}})
    assert (found["aid"].funds, found["aid"].cost.mean, found["cap"].funds) == (47, 0, 0)


def test_a_bank_that_lends_to_an_insolvent_firm_takes_over_the_loss(engine):
    scenario = chain().replace({"debts": [owes("b", "c", 50, 2)], "firms.b.default_penalty": 0})
    line = remedies(scenario, {"line": {"firms.b.credit_line": {"limit": 60}}}, engine)["line"]
    assert (costs(line.parties), line.cost.mean) == (approx({"c": -50, "(lenders)": 50}), 0)


def test_every_variant_meets_the_same_random_shocks():
    struck = {"kind": "payment-stop", "share": 0.34, "start": 1, "end": 2}
    found = remedies(chain().replace({"shocks": [struck]}), {"same": {}}, replications=60)
    assert found["base"].defaults.half_width > 0.1
    assert found["same"].prevented == found["same"].caused == (0, 0, 0)


@pytest.mark.parametrize(
    ("variants", "cause"), [({}, "has none"), ({"long": {"periods": 9}}, "must keep `periods`")]
)
def test_what_cannot_be_compared_is_refused(variants, cause):
    with pytest.raises(chainsim.InputError, match=cause):
        remedies(chain(), variants)


def test_the_command_gives_json_and_a_figure(cli, tmp_path):
    flags = "--variants", "--replications", 1, "--json", "--plot", tmp_path / "r.svg"
    found = cli("contagion", ROOT / "scenarios" / "remedies.toml", *flags).json["remedies"]
    assert [x["variant"] for x in found[:2]] == ["base", "28-day cap"]
    assert set(found[1]["groups"]) == {"makers", "shops", "(suppliers)", "(customers)", "(lenders)"}
    assert "Who pays" in (tmp_path / "r.svg").read_text(encoding="utf-8")
