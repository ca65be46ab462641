import html
import sys

import pytest

import chainsim


def test_tables_as_data_frames(by_hand):
    assert by_hand.to_pandas("periods")["cash"].tolist() == [30, 18, 21, 24]
    assert by_hand.to_pandas("cash_forecast")["start"].dt.day.tolist() == [5, 12, 19, 26]
    replications = by_hand.to_pandas()
    assert replications["final_working_capital"].tolist() == [42]
    assert replications["first_overdue"].dtype == float


def test_a_wrong_table_and_a_missing_extra_are_named(by_hand, monkeypatch):
    with pytest.raises(chainsim.InputError, match="did you mean 'periods'"):
        by_hand.to_pandas("period")
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(chainsim.InputError, match=r"\[pandas\]"):
        by_hand.to_pandas()


def test_the_display_is_readable_and_escaped(odd_names, by_hand):
    assert "<td>Final working capital</td><td>42.00</td>" in by_hand._repr_html_()
    shown = odd_names._repr_html_()
    assert "of 19 firms" in shown
    name = "<img src=x>"
    shown = chainsim.simulate(chainsim.Scenario(periods=1, firms={name: {}}))._repr_html_()
    assert "<img" not in shown
    assert html.escape(name) in shown
