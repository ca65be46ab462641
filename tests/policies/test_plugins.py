import math
import sys

import numpy as np
import pytest

import chainsim
from chainsim.policies.policy import POLICIES
from tests.making import one_firm, series


class Returning(chainsim.Policy):
    takes_arrays = True

    def __init__(self, answer):
        self.answer = answer

    def order(self, view):
        return self.answer(view) if view.period == 3 else 1


def run(answer, engine):
    return chainsim.simulate(one_firm(), policies={"acme": Returning(answer)}, engine=engine)


@pytest.mark.parametrize("bad", [-1, math.nan, math.inf, None, "5", True, [1, 2], np.ones(7)])
def test_a_bad_order_stops_the_run(bad, engine):
    with pytest.raises(
        chainsim.PolicyError, match="firm 'acme', period 3: policy 'Returning' returned"
    ):
        run(lambda view: bad, engine)


@pytest.mark.parametrize("fine", [4, np.float32(4), np.int64(4), np.array(4.0)])
def test_any_kind_of_number_is_an_order(fine, engine):
    assert series(run(lambda view: fine, engine), "order")[2] == 4


def test_an_exception_is_reported_with_its_place(engine):
    with pytest.raises(
        chainsim.PolicyError, match=r"period 3.*ZeroDivisionError.*test_plugins.py"
    ) as caught:
        run(lambda view: 1 / 0, engine)
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


def test_the_view_is_read_only(engine):
    with pytest.raises(chainsim.PolicyError, match="AttributeError"):
        run(lambda view: setattr(view, "net_cash", 0), engine)


def test_state_does_not_leak_between_replications():
    class Counting(chainsim.Policy):
        calls = 0

        def order(self, view):
            self.calls += 1
            return self.calls

    result = chainsim.simulate(one_firm({"policy": Counting()}), 3)
    assert len(set(result.values("acme", "final_working_capital"))) == 1


def test_a_plugin_cannot_take_a_built_in_name():
    with pytest.raises(chainsim.PolicyError, match="built-in"):

        class Impostor(chainsim.Policy):
            name = "base-stock"


def test_from_the_command_line(cli, tmp_path):
    source = "import chainsim\nclass Lots(chainsim.Policy):\n    name = 'lots'\n"
    source += "    def __init__(self, size): self.size = size\n"
    source += "    def order(self, view):\n        print('thinking')\n        return self.size\n"
    (tmp_path / "lots.py").write_text(source)
    one_firm({"policy": {"kind": "lots", "size": 5}}).save(tmp_path / "s.toml")
    assert "--plugin" in cli("run", tmp_path / "s.toml").err
    ran = cli("run", tmp_path / "s.toml", "--plugin", tmp_path / "lots.py", "--json")
    assert ran.json["firms"]["acme"]["fill_rate"]["mean"] == pytest.approx(5 / 60)
    (tmp_path / "broken.py").write_text("import nowhere_at_all")
    broken = cli("run", tmp_path / "s.toml", "--plugin", tmp_path / "broken.py")
    assert (broken.code, "broken.py, line 1" in broken.err) == (2, True)


def test_a_plugin_cannot_end_the_program_quietly(engine):
    with pytest.raises(chainsim.PolicyError, match="SystemExit"):
        run(lambda view: sys.exit(0), engine)


@pytest.mark.parametrize("taken", ["cash-aware", "adaptive", "echelon"])
def test_a_plug_in_takes_the_place_of_a_newer_built_in(taken, engine, monkeypatch):
    scenario = one_firm({"policy": taken, "holding_cost": 1, "backorder_cost": 9})
    with monkeypatch.context() as patch:
        patch.setattr(POLICIES, "_classes", dict(POLICIES._classes))

        class Mine(chainsim.Policy):
            name = taken

            def order(self, view):
                return 3

        assert series(chainsim.simulate(scenario, engine=engine), "order") == [3] * 6
    assert series(chainsim.simulate(scenario, engine=engine), "order") == pytest.approx([10] * 6)
