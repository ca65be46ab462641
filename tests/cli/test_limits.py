"""Input that cannot fit is refused at once, with its cause."""

import os
import resource
import subprocess
import sys
import tomllib

import pytest

import chainsim
from tests.making import ROOT, link, one_firm, series, shock

FIRM = ROOT / "scenarios" / "firm.toml"
CAP = 4 * 2**30


def capped(*arguments):
    """What the command says as it fails, in 4 GB."""
    ran = subprocess.run(
        [sys.executable, "-m", "chainsim", *map(str, arguments)],
        capture_output=True,
        text=True,
        timeout=120,
        env=os.environ | {"OMP_NUM_THREADS": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP)),
    )
    assert (ran.returncode, "Traceback" in ran.stderr) == (2, False), ran.stderr[-500:]
    return ran.stderr


def with_customers(count):
    demand = {"demand": {"kind": "poisson", "mean": 1}}
    names = [f"c{n}" for n in range(count)]
    links = [link("mill", "acme"), *(link("acme", name) for name in names)]
    return one_firm(customers=dict.fromkeys(names, demand), links=links, periods=2)


@pytest.mark.parametrize(
    ("customers", "command"),
    [
        (100, "run"),
        (100, "run --workers 2"),
        (100, "sweep --set firms.acme.cash=1,2"),
        (10, "contagion"),
        (1, "compare --policies base-stock,cash-constrained,base-stock,cash-constrained"),
    ],
)
def test_results_that_cannot_fit_are_refused(customers, command, tmp_path):
    with_customers(customers).save(tmp_path / "s.toml")
    said = capped(*command.split(), tmp_path / "s.toml", "--replications", 10_000_000)
    assert "replications: the results of 10,000,000 need about" in said


def test_a_sweep_whose_table_cannot_fit_is_refused(tmp_path):
    chainsim.line(100).save(tmp_path / "s.toml")
    values = ",".join(map(str, range(300)))
    grid = "--set", f"firms.f1.cash={values}", "--set", f"firms.f2.cash={values}"
    assert "100 firms at 90,000 points need about" in capped("sweep", tmp_path / "s.toml", *grid)


@pytest.mark.parametrize(
    ("link_keys", "outages", "cause"),
    [
        ({}, True, "periods of outages and stops need"),
        (
            {"lead_time": {"kind": "uniform", "low": 0, "high": 1}},
            False,
            "lead times for 1,000,000",
        ),
    ],
)
def test_so_are_many_suppliers_over_many_periods(link_keys, outages, cause, tmp_path):
    names = [f"s{n}" for n in range(1000)]
    one_firm(
        {"sourcing": "split"},
        suppliers={name: {} for name in names},
        links=[*(link(name, "acme", **link_keys) for name in names), link("acme", "shop")],
        shocks=[shock("outage", name, 1, 1_000_000) for name in names if outages],
        periods=1_000_000,
    ).save(tmp_path / "s.toml")
    assert cause in capped("run", tmp_path / "s.toml")


def test_and_too_many_steady_invoices(monkeypatch):
    monkeypatch.setattr("chainsim.system.memory._room", lambda: 10**8)
    scenario = chainsim.tiered([40, 40], 40, period="1 day", link={"terms": "net 1000"})
    # 40 links from the supplier, 40 x 40 between the tiers and 40 to customers
    with pytest.raises(chainsim.InputError, match='1,680,000 "steady" opening invoices need'):
        chainsim.simulate(scenario)


def test_a_ready_made_network_is_counted_before_it_is_built():
    with pytest.raises(chainsim.InputError, match="sellers: 4,000,000 links is past the limit"):
        chainsim.tiered([2000, 2000], 2000)


@pytest.mark.parametrize(
    ("kind", "mean", "sd"),
    [("gamma", 1e-200, 1), ("gamma", 2, 1e-160), ("negative-binomial", 1e-200, 1)],
)
def test_a_mean_or_a_spread_too_small_to_square_is_certain(kind, mean, sd):
    drawn = {"kind": kind, "mean": mean, "sd": sd}
    result = chainsim.simulate(one_firm(customer={"demand": drawn, "lateness": drawn}))
    assert series(result, "demand") == pytest.approx([mean] * 6)


def test_a_grid_is_counted_before_it_is_listed():
    with pytest.raises(chainsim.InputError, match="points is past the limit"):
        chainsim.sweep(one_firm(), {"firms.acme.cash": range(10**15)})


def test_running_out_of_memory_all_the_same_is_no_traceback(cli, monkeypatch):
    monkeypatch.setattr("chainsim.engines.events.engine.draw", lambda *_: bytearray(2**62))
    ran = cli("run", FIRM)
    assert (ran.code, "not enough memory" in ran.err) == (2, True)


@pytest.mark.parametrize(
    ("line", "part", "parts"),
    [
        ("policy.kind = 'base-stock'\npolicy.{} = 1", "a", 3_000),
        ("{} = 1", "a", 40_000),
        ("[firms.acme.cash.{}]", " 'a' ", 40_000),
        ("capacity = {{ {} = 1 }}", r'"a\"."', 3_000),
    ],
)
def test_a_very_long_key_is_refused(line, part, parts, tmp_path):
    text = "periods = 1\n[firms.acme]\n" + line.format(".".join([part] * parts))
    (tmp_path / "s.toml").write_text(text)
    said = capped("run", tmp_path / "s.toml")
    assert f"s.toml: line {text.count(chr(10)) + 1}" in said
    assert "past the limit of 32 levels" in said
    assert len(said) < 400


LONG = ".".join("a" * 3000)


@pytest.mark.parametrize(
    "setting",
    [
        f"firms.acme.policy.{LONG}=1",
        f"{LONG}=1",
        f"firms.acme.cash={{{LONG} = 1}}",
        f"firms.acme.policy.level={'[' * 200}{']' * 200}",
    ],
    ids=["in a policy", "at the top", "in a value", "lists"],
)
@pytest.mark.parametrize("command", ["sweep --set", "animate --out x.html --versus"])
def test_so_is_one_in_a_flag(command, setting, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name, *flags = command.split()
    ran = cli(name, FIRM, *flags, setting)
    assert (ran.code, "past the limit of 32 levels" in ran.err) == (2, True)
    assert len(ran.err) < 400


def test_and_in_python():
    deep, endless = {}, []
    endless.append(endless)
    for _ in range(3000):
        deep = {"a": deep}
    for make in (
        lambda: one_firm().replace({f"firms.acme.policy.{LONG}": 1}),
        lambda: one_firm().replace({"firms.acme.cash": deep}),
        lambda: one_firm({"cash": deep}),
        lambda: chainsim.sweep(one_firm(), {"firms.acme.cash": endless}),
    ):
        with pytest.raises(chainsim.InputError, match="past the limit of 32 levels"):
            make()


def test_dots_that_are_no_keys_are_not_counted(tmp_path):
    name = ".".join("a" * 90)
    text = f"""# {name} "
        periods = 2
        debts = [{{ debtor = '''{name}''', creditor = \"""\\
            {name}.b\""" }}, {{ debtor = '{name}', creditor = "{name}.b" }}]
        firms."{name}".cash = 1.5
        firms.'{name}.b' = {{}}
        customers.c.demand = {{ kind = "constant", mean = [{"1.5," * 99}] }}
        links = [{{ seller = "{name}", buyer = "c" }}]
    """
    (tmp_path / "s.toml").write_text(text)
    scenario = chainsim.load(tmp_path / "s.toml").replace({f"firms.{name}.cash": 2})
    assert scenario.firms[name].cash == 2


@pytest.mark.parametrize(
    ("kind", "sd"), [("gamma", 10_000), ("gamma", 3_000), ("negative-binomial", 10_000)]
)
def test_a_delay_whose_mean_lies_past_the_limit_is_refused(kind, sd):
    delay = {"kind": kind, "mean": 1, "sd": sd}
    for scenario in one_firm(customer={"lateness": delay}), one_firm(buys={"lead_time": delay}):
        with pytest.raises(chainsim.InputError, match="draws can pass the limit of 1,000 periods"):
            chainsim.simulate(scenario)


def test_a_sliver_of_a_delay_is_rounded_up():
    late = {"lateness": {"kind": "gamma", "mean": 1e-12, "sd": 1e-12}}
    assert chainsim.simulate(one_firm(customer=late)).table("periods")[0]["receivables"] == 20


def test_typer_is_new_enough_for_any_click():
    """Before 0.18, a missing argument gives a traceback. `.ci/release` tries the oldest."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    (floor,) = (x.partition(">=")[2] for x in project["dependencies"] if x.startswith("typer"))
    assert tuple(map(int, floor.split("."))) >= (0, 18)
