"""A result is what ran, whatever happens to its inputs afterwards."""

import itertools
import pickle
import random
import threading
import warnings

import pytest

import chainsim
from tests.making import events, level, one_firm, series, shock
from tests.random_scenarios import random_scenario

LEVEL = 10


class UpTo(chainsim.Policy):
    takes_arrays = True

    def __init__(self, level):
        self.level = level

    def order(self, view):
        return self.level - view.inventory_position


class ByGlobal(chainsim.Policy):
    takes_arrays = True

    def order(self, view):
        return LEVEL - view.inventory_position


class Restless(chainsim.Policy):
    """Orders more each time that it is asked, in whichever run."""

    asked = itertools.count(1)

    def order(self, view):
        return next(type(self).asked)


def first_order(result):
    return events(result, "order", source="acme")[0]["quantity"], series(result, "order")[0]


def test_each_result_keeps_the_policy_as_it_was(engine, tmp_path):
    policy, results = UpTo(0), {}
    scenario = one_firm({"policy": policy})
    for policy.level in 10, 20, 30:
        results[policy.level] = chainsim.simulate(scenario, engine=engine)
    for units, result in results.items():
        with warnings.catch_warnings(action="error"):
            result.save(tmp_path / str(units))
        saved = chainsim.load_run(tmp_path / str(units))
        assert first_order(saved) == (units, units)
        assert saved.scenario.firms["acme"].policy == {"kind": "UpTo", "level": units}


def test_a_table_of_settings_is_kept_as_it_was(tmp_path):
    scenario = one_firm()
    result = chainsim.simulate(scenario)
    scenario.firms["acme"].policy["level"] = 99
    result.save(tmp_path)
    assert chainsim.load_run(tmp_path).scenario.firms["acme"].policy == level(10)


def test_the_books_outlast_a_change_to_a_global(engine, monkeypatch):
    result = chainsim.simulate(one_firm({"policy": ByGlobal()}), engine=engine)
    monkeypatch.setitem(globals(), "LEVEL", 30)
    with pytest.warns(UserWarning, match="'ByGlobal' does not repeat itself"):
        assert first_order(result) == (10, 10)


def test_a_plugin_that_draws_its_own_numbers_gets_the_books_of_its_run():
    dice = random.Random(1)

    class Erratic(chainsim.Policy):
        def order(self, view):
            return dice.uniform(5, 15)

    result = chainsim.simulate(one_firm({"policy": Erratic()}), 3)
    with pytest.warns(UserWarning, match="does not repeat itself"):
        orders = [x["quantity"] for x in events(result, "order", source="acme")]
    dice.seed(1)
    assert orders == series(result, "order") == [dice.uniform(5, 15) for _ in range(6)]


def test_a_run_too_large_to_keep_its_orders_refuses_other_books(monkeypatch):
    monkeypatch.setattr("chainsim.engines.simulate._TRACE_SIZE", 5)
    result = chainsim.simulate(one_firm({"policy": Restless()}))
    for table in "journal", "periods":
        with pytest.raises(chainsim.PolicyError, match="'Restless' does not repeat itself"):
            result.table(table)


def test_the_command_says_so_in_a_note(cli, tmp_path):
    one_firm({"policy": "Restless"}).save(tmp_path / "s.toml")
    ran = cli("run", tmp_path / "s.toml", "--out", tmp_path / "run")
    assert (ran.code, ran.err.count("Note: The policy 'Restless' does not repeat itself")) == (0, 1)


@pytest.mark.parametrize(
    "study",
    [
        lambda x: chainsim.contagion(x, 2),
        lambda x: chainsim.animate(x, replication="worst", replications=2),
    ],
)
def test_a_study_that_replays_says_so_too(study):
    scenario = one_firm({"policy": Restless()}, shocks=[shock("payment-stop", "acme", 2)])
    with pytest.warns(UserWarning, match="does not repeat itself"):
        study(scenario)


@pytest.mark.parametrize("engine", ["events", "auto"])
def test_no_sound_replay_is_taken_for_a_fault(engine):
    with warnings.catch_warnings(action="error", category=UserWarning):
        for seed in range(40):
            result = chainsim.simulate(
                random_scenario(seed), 1 if engine == "events" else 30, engine=engine
            )
            assert result.table("journal")
            assert result.table("periods")


def test_a_policy_that_cannot_be_copied_is_a_clear_error():
    with pytest.raises(chainsim.PolicyError, match="its own copy of a policy"):
        chainsim.simulate(one_firm({"policy": UpTo(threading.Lock())}))


def test_a_saved_run_is_drawn_without_its_plugin(tmp_path):
    class Gone(ByGlobal):
        def __init__(self):
            assert not (tmp_path / "run.json").exists()

    chainsim.simulate(one_firm({"policy": Gone()})).save(tmp_path)
    stock = chainsim.plot(chainsim.load_run(tmp_path)).axes[0]
    assert list(stock.lines[0].get_ydata()) == [10] * 6


@pytest.fixture
def sales(tmp_path):
    (tmp_path / "sales.csv").write_text("Sales\n4\n6\n")
    demand = {"kind": "history", "file": str(tmp_path / "sales.csv")}
    one_firm(customer={"demand": demand}, periods=2).save(tmp_path / "s.toml")
    return tmp_path / "sales.csv"


def demand_in(scenario):
    return series(chainsim.simulate(scenario), "demand")


@pytest.mark.parametrize("later", ["Sales\n9\n9\n", None])
def test_a_run_folder_holds_the_data_as_it_was_read(sales, later, tmp_path):
    result = chainsim.simulate(chainsim.load(tmp_path / "s.toml"))
    sales.write_text(later) if later else sales.unlink()
    pickle.loads(pickle.dumps(result)).save(tmp_path / "run")
    assert (tmp_path / "run" / "input-sales.csv").read_text() == "Sales\n4\n6\n"
    assert demand_in(chainsim.load_run(tmp_path / "run").scenario) == [4, 6]


def test_a_copy_of_a_scenario_keeps_its_data_and_says_so(sales, tmp_path):
    scenario = chainsim.load(tmp_path / "s.toml")
    before = chainsim.simulate(scenario).notes
    sales.write_text("Sales\n9\n9\n9\n")
    copy = scenario.replace({"firms.acme.cash": 5})
    *same, changed = chainsim.simulate(copy).notes
    assert (demand_in(copy), tuple(same)) == ([4, 6], before)
    assert changed.startswith("sales.csv has changed since it was read")
    with pytest.raises(chainsim.InputError, match=r"demand: sales\.csv has 2 periods"):
        demand_in(scenario.replace({"periods": 3}))
    assert demand_in(scenario.replace({"customers.shop.demand.file": "sales.csv"})) == [9, 9]
    assert demand_in(chainsim.load(tmp_path / "s.toml")) == [9, 9]


def test_a_file_that_changes_while_it_is_read_cannot_mix_in(sales, tmp_path, monkeypatch):
    from chainsim.network.loading import resolve

    def meddling(*arguments):
        sales.write_text("Sales\n9\n9\n")
        return resolve(*arguments)

    monkeypatch.setattr("chainsim.network.loading.resolve", meddling)
    assert demand_in(chainsim.load(tmp_path / "s.toml")) == [4, 6]


def test_every_point_of_a_sweep_sees_the_same_data(sales):
    scenario = one_firm(customer={"demand": {"kind": "history", "file": str(sales)}}, periods=2)
    found = chainsim.sweep(
        scenario,
        {"firms.acme.holding_cost": [1, 2, 3]},
        1,
        progress=lambda *_: sales.write_text("Sales\n9\n9\n"),
    )
    assert [row["total_cost"] for row in found.table()] == [10, 20, 30]
