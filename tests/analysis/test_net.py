"""Netting a table of debts, against sums worked out by hand and a network simplex."""

import csv
import random
from collections import Counter
from decimal import Decimal
from types import SimpleNamespace

import networkx
import pytest

import chainsim

HEADER = "debtor,creditor,amount\n"
RING = "a,b,5.10\nb,c,4.25\nc,a,7\n"


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "debts.csv").write_text(text, encoding="utf-8")
        return tmp_path / "debts.csv"

    return write


def cleared_in(path):
    """The sum of a file of set-offs, once it is seen to keep every net position exactly."""
    moved, total = Counter(), 0
    with path.open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            amount, cleared, left = (Decimal(row[x]) for x in ("amount", "cleared", "remaining"))
            assert 0 <= cleared == amount - left <= amount
            moved[row["debtor"]] += cleared
            moved[row["creditor"]] -= cleared
            total += cleared
    assert not any(moved.values())
    return total


def test_the_longer_ring_is_cleared_where_a_pair_competes_for_a_debt(table):
    found = chainsim.net(table(HEADER + "a,b,10\nb,a,6\nb,c,7\nc,a,7\nc,d,9\n"))
    assert (found.total, found.cleared, found.bilateral) == (39, 27, 12)
    assert [x.cleared for x in found.debts] == [10, 3, 7, 7, 0]
    assert (found.firms, found.firms_clearing) == (4, 3)


def test_cents_beside_billions_are_cleared_exactly(table, tmp_path):
    dice, graph = random.Random(1), networkx.gnm_random_graph(60, 400, seed=1, directed=True)
    cents = {pair: dice.randint(1, 10 ** dice.randint(1, 13)) for pair in graph.edges}
    networkx.set_edge_attributes(
        graph, {x: {"capacity": y, "weight": -1} for x, y in cents.items()}
    )
    rows = [f"{x},{y},{Decimal(z) / 100}\n" for (x, y), z in cents.items()]
    found = chainsim.net(table(HEADER + "".join(rows)), tmp_path / "out.csv")
    assert cleared_in(tmp_path / "out.csv") * 100 == -networkx.network_simplex(graph)[0]
    assert chainsim.net(table(HEADER + "".join(reversed(rows)))).debts == found.debts


def test_a_hundred_thousand_public_debts(public_data, cli, tmp_path):
    if not (debts := public_data / "economy" / "debts.csv").exists():
        pytest.skip("the table of debts is absent")
    found = cli("net", debts, "--json", "--out", tmp_path / "out.csv").json
    assert found["cleared"] == cleared_in(tmp_path / "out.csv") == 535_494_678


@pytest.mark.parametrize(
    "text",
    [
        "Debts at the close\n\nCreditor;Debtor;Amount (EUR)\nb;a;5,10\nc;b;4,25\na;c;7\n",
        HEADER + RING + "Total,,16.35\n",
        HEADER + RING + ",,16.35\n",
        HEADER + "a,b,5.10\nb,c,3\nc,a,7\n" + HEADER + "b,c,2\nb,c,-0.75\n",
    ],
)
def test_titles_totals_and_credit_notes(table, text):
    found = chainsim.net(table(text))
    assert (found.total, found.cleared) == (16.35, 12.75)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (HEADER, "no debts"),
        ("from,to,amount\n" + RING, "name it with `debtor_column`"),
        (HEADER + RING + "a,a,1\n", "row 5: 'a' is both"),
        (HEADER + RING + "a,,1\n", "row 5: the debt of 1 has no creditor"),
        (HEADER + RING + "a,d,\n", "row 5: what 'a' owes 'd' has no amount"),
        (HEADER + RING + "a,d,-2\n", "row 5: what 'a' owes 'd' comes to -2"),
        (HEADER + "a,b,1e17\n", "too large"),
        ("debtor,creditor,amount,currency\na,b,1,EUR\nb,a,1,USD\n", "cannot be added"),
        ("debtor,creditor,amount,status\na,b,1,open\nb,a,1,paid\n", "not owed in full"),
    ],
)
def test_a_fault_is_named(table, text, cause):
    with pytest.raises(chainsim.InputError, match=cause):
        chainsim.net(table(text))


def test_flags_name_columns_and_keep_rows(table, cli):
    path = table("from,to,amount,status\na,b,3,open\nb,a,2,open\nb,a,1,paid\n")
    keys = "--key", "debtor_column=from", "--key", "creditor_column=to"
    assert cli("net", path, *keys, "--where", "status=open", "--json").json["cleared"] == 4


def test_names_stay_text_and_the_input_is_never_written_over(table, cli, tmp_path):
    path = table(text := HEADER + "=1+1,007,2\n007,=1+1,3\n")
    assert cli("net", path, "--out", tmp_path / "out.csv").code == 0
    assert "007,'=1+1,3.0,2.0,1.0" in (tmp_path / "out.csv").read_text(encoding="utf-8")
    assert "holds the debts" in cli("net", path, "--out", path).err
    assert path.read_text(encoding="utf-8") == text


@pytest.mark.parametrize(
    ("solved", "cause"),
    [
        (SimpleNamespace(success=False, message="stuck"), "could not net"),
        (SimpleNamespace(success=True, x=[425, 425, 424]), "would change a net position"),
    ],
)
def test_a_solver_that_fails_is_not_believed(table, monkeypatch, solved, cause):
    monkeypatch.setattr("scipy.optimize.linprog", lambda *_, **__: solved)
    with pytest.raises(chainsim.InputError, match=cause):
        chainsim.net(table(HEADER + RING))
