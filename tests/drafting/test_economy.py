import csv
from collections import Counter, defaultdict

import numpy as np
import pytest
from pytest import approx

import chainsim

SECTORS = ["farms", "mills", "shops", "maids"]
FLOWS = np.array([[30, 400, 20, 0], [100, 250, 300, 0], [10, 50, 0, 0], [0, 0, 5, 0]], float)
OUTPUT = np.array([450, 1000, 800, 40], float)  # farms have no final demand, and maids no inputs
CRITICAL = np.array([[0, 1, 0, 0], [0.5, 0, 1, 0], [0, 0, 0, 0], [0, 0, 0, 0]])
WEEKS = 365 / 7


def square(cells, names=SECTORS):
    rows = [["", *names], *([x, *(f"{z:g}" for z in y)] for x, y in zip(names, cells, strict=True))]
    return "".join(",".join(row) + "\n" for row in rows)


def column(title, values, names=SECTORS):
    return f"sector,{title}\n" + "".join(f"{x},{y:g}\n" for x, y in zip(names, values, strict=True))


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "flows.csv").write_text(square(FLOWS))
    (tmp_path / "output.csv").write_text(column("output", OUTPUT))
    (tmp_path / "critical.csv").write_text(square(CRITICAL))
    (tmp_path / "stock.csv").write_text(column("days", [70, 0, 7, 0]))
    return tmp_path


def made(firms=40, **keys):
    return chainsim.import_economy("flows.csv", "output.csv", firms, **keys)


def by_sector(scenario, sectors, values):
    """`values` are by firm, in order of name."""
    totals = Counter()
    for name, value in zip(sorted(scenario.firms), values, strict=True):
        totals[scenario.firms[name].group] += value
    return np.array([totals[x] for x in sectors])


def last_weeks_output(scenario, sectors):
    result = chainsim.simulate(scenario, paths=["shipped"])
    assert not any(x["default_probability"].mean for x in result.firms.values())
    shipped = [result.paths(x, "shipped")[0, -1] for x in sorted(scenario.firms)]
    return by_sector(scenario, sectors, shipped) * WEEKS


@pytest.mark.parametrize(("firms", "seed", "tail"), [(8, 1, 1.1), (9, 2, 0.5), (60, 3, 0.5)])
def test_the_shipments_of_firms_add_up_to_the_table(folder, firms, seed, tail):
    scenario = made(firms, seed=seed, size_tail=tail, periods=1)
    assert len(scenario.firms) == firms
    place = {x: SECTORS.index(y.group) for x, y in scenario.firms.items()}
    found = np.zeros_like(FLOWS)
    for event in chainsim.simulate(scenario).table("events"):
        if event["kind"] == "shipment" and {event["source"], event["target"]} <= set(place):
            found[place[event["source"]], place[event["target"]]] += event["quantity"] * WEEKS
    assert found == approx(FLOWS)


@pytest.mark.parametrize(
    "keys",
    [
        {"terms": 0, "lead_time": "3 weeks", "stock_days": 0},
        {"terms": "2/10 net 60", "customer_terms": 0, "inputs": 1, "sellers": 1},
        {"critical": "critical.csv", "stock": "stock.csv", "margin": "0%", "spare_capacity": 0},
    ],
)
def test_with_no_shock_and_no_reserve_it_stays_in_its_steady_state(folder, keys):
    result = chainsim.simulate(made(cash_days=0, **keys), paths=["order"])
    assert all(x["fill_rate"].mean == approx(1) for x in result.customers.values())
    for name, firm in result.firms.items():
        orders = result.paths(name, "order")[0]
        assert not firm["default_probability"].mean
        assert orders == approx(orders[0])


def test_each_sector_earns_its_margin(folder):
    scenario = made(margin="8%")
    result = chainsim.simulate(scenario, paths=["working_capital"])
    gains = [np.diff(result.paths(x, "working_capital")[0])[-1] for x in sorted(scenario.firms)]
    assert by_sector(scenario, SECTORS, gains) * WEEKS == approx(0.08 * OUTPUT)


def assert_settles(scenario, sectors, flows, output):
    """On a demand that it was not built for, so that it has to find its way there."""
    final = 1.05 * (output - flows.sum(axis=1))
    demand = {
        f"customers.{x} final demand.demand.mean": y / WEEKS
        for x, y in zip(sectors, final, strict=True)
        if y
    }
    expected = np.linalg.solve(np.eye(len(output)) - flows / output, final)
    assert last_weeks_output(scenario.replace(demand), sectors) == approx(expected, rel=1e-3)


def test_output_settles_at_the_leontief_solution(folder):
    assert_settles(made(periods=20), SECTORS, FLOWS, OUTPUT)


def test_belgian_output_settles_at_the_leontief_solution(public_data):
    files = {
        x: public_data / "economy" / f"belgium-{x}.csv"
        for x in ("flows", "output", "critical", "stock-days")
    }
    flows, output = (
        list(csv.reader(files[x].read_text("utf-8").splitlines()))[1:] for x in ("flows", "output")
    )
    sectors = [row[0] for row in flows]
    flows, output = np.array([x[1:] for x in flows], float), np.array([x[1] for x in output], float)
    scenario = chainsim.import_economy(
        files["flows"],
        files["output"],
        150,
        critical=files["critical"],
        stock=files["stock-days"],
        periods=15,
        sellers=1,
    )
    assert_settles(scenario, sectors, flows, output)


def test_sizes_have_the_tail_and_most_firms_have_few_sellers(folder):
    scenario = made(1000, size_tail=1.5)
    sizes = np.array([x.capacity for x in scenario.firms.values() if x.group == "mills"])
    assert 1 / np.log(sizes / sizes.min()).mean() == approx(1.5, rel=0.15)  # Hill's estimator
    sellers = Counter((x.buyer, x.input) for x in scenario.links if x.input and x.share)
    assert np.median(list(sellers.values())) == 2
    inputs = Counter(buyer for buyer, _ in sellers if buyer.startswith("mills"))
    assert np.median(list(inputs.values())) < 3


def test_only_inputs_that_are_not_critical_can_be_had_outside(folder):
    def outside(**keys):
        scenario, found = made(critical="critical.csv", **keys), defaultdict(set)
        for link in (x for x in scenario.links if x.seller.endswith(" outside")):
            assert (link.price, link.lead_time, link.share) == (1.2, "2 weeks", 0)
            found[scenario.firms[link.buyer].group].add(link.input)
        return found

    assert outside()["mills"] == {"mills", "shops"}
    assert outside()["farms"] - outside(critical_from=0.5)["farms"] == {"mills"}


def test_a_stopped_sector_stops_only_those_to_which_it_is_critical(folder):
    def fill_rate_of_shops(stopped):
        scenario = made(critical="critical.csv", stock_days=70, cash_days=1000, periods=30)
        shocks = [
            {"kind": "outage", "party": name, "start": 1, "end": 30}
            for name, firm in scenario.firms.items()
            if firm.group == stopped
        ]
        result = chainsim.simulate(scenario.replace({"shocks": shocks, "warm_up": 20}))
        return result.customers["shops final demand"]["fill_rate"].mean

    assert fill_rate_of_shops("maids") == approx(1)
    assert fill_rate_of_shops("mills") == approx(0)


def test_a_firm_with_no_stock_of_its_own_can_go_on_with_outside_goods(folder):
    scenario = made(stock_days=0, outside_lead_time="3 weeks", cash_days=1000, periods=30)
    shock = {"kind": "bankruptcy", "group": "maids", "start": 1}
    result = chainsim.simulate(scenario.replace({"shocks": [shock], "warm_up": 20}))
    assert result.customers["shops final demand"]["fill_rate"].mean == approx(1)


def test_the_command_writes_what_it_assumed_and_never_overwrites(folder, cli):
    command = "import-economy", "flows.csv", "--output", "output.csv", "--firms", 20, "--out"
    flags = "--terms", "net 14", "--stock", "stock.csv", "--cash-days", 3
    assert cli(*command, "e.toml", *flags, "--json").json["firms"] == 20
    scenario, text = chainsim.load("e.toml"), (folder / "e.toml").read_text()
    assert scenario == made(20, terms="net 14", stock="stock.csv", cash_days=3)
    comments = " ".join(x[1:].strip() for x in text.splitlines() if x.startswith("#"))
    assert all(x in comments for x in ("synthetic", "--terms net 14", "--cash-days 3", "stock.csv"))
    farms = [x.inventory for x in scenario.firms.values() if x.group == "farms"]
    assert sum(farms) == approx(450 * 70 / 365)
    assert "exists already" in cli(*command, "e.toml").err
    assert (folder / "e.toml").read_text() == text


def test_a_published_table_with_codes_totals_and_another_order_reads_the_same(folder):
    (folder / "output.csv").write_text("code,output\n01,100\n02,200\n03,0\n")
    (folder / "flows.csv").write_text(",01,02,03\n01,10,40.5,0\n02,20,0,0\n03,0,0,0\n")
    plain = made(6)
    assert {x.group for x in plain.firms.values()} == {"01", "02"}
    (folder / "flows.csv").write_text(
        "Use of domestic output;;;;;;\n\nname;code;02;03;01;Households;Total\n"
        "Mills;02;-;;20;180;200\nMines;03;;;;;\nFarms;01;40,5;;10;49,5;100\n"
        "Value added;B1G;159,5;;70;;\n;Total;200;0;100;;\n"
    )
    (folder / "output.csv").write_text(
        "code,jobs,Total output\n01,7,100\n02,9,200\n03,0,0\nTotal,16,300\nSource: made up,,\n"
    )
    assert made(6) == plain


@pytest.mark.parametrize(
    ("file", "text", "cause"),
    [
        ("flows", square(FLOWS).replace("\nshops", "\nshopz"), "no row for 'shops'"),
        ("flows", square(FLOWS).replace("400", "-400"), "row 2: '-400' under 'mills' is negative"),
        ("flows", square(FLOWS).replace("400", "n.b."), "row 2: 'n.b.' under 'mills' is no number"),
        ("flows", square(FLOWS).replace("400", "401"), "'farms' sells other sectors 451"),
        ("flows", square(FLOWS) + "mills,1,1,1,1\n", "more than one row is named 'mills'"),
        ("flows", square(FLOWS).replace("300,0", "300,41"), "'maids' buys 41"),
        ("output", column("output", OUTPUT[:3], SECTORS[:3]), "no figure for 'maids'"),
        ("output", column("output", OUTPUT) + "Mills,3\n", "row 6: 'Mills' .* is in row 3 too"),
        ("output", "sector,a,b\nfarms,1,2\n", "which column holds"),
        ("critical", square(2 * CRITICAL), "'farms' is rated 2 for 'mills'"),
        ("stock", "sector,days\nfarms,1\n", "no figure for 'mills', 'shops', 'maids'"),
    ],
)
def test_a_fault_in_a_table_is_named(folder, file, text, cause):
    (folder / f"{file}.csv").write_text(text)
    with pytest.raises(chainsim.InputError, match=cause):
        made(out="e.toml", critical="critical.csv", stock="stock.csv")
    assert not (folder / "e.toml").exists()


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"firms": 7}, "at least 8"),
        ({"firms": 20_000, "inputs": 100, "sellers": 100}, "past the limit"),
        ({"margin": "5"}, "margin: should be from 0% to 100%"),
        ({"inputs": float("nan")}, "inputs: should be from 1"),
        ({"lead_time": 0}, "lead_time: should be above 0"),
        ({"terms": "end of month"}, "terms: .* follows the calendar"),
        ({"cash": 3}, "unknown keyword 'cash'"),
    ],
)
def test_a_bad_assumption_is_named(folder, keys, cause):
    with pytest.raises(chainsim.InputError, match=cause):
        made(**keys)
