"""A program that calls every public function, with every keyword that `**` hides."""

import numpy as np

import chainsim
from chainsim.analysis import paper

OPTIONS = {"seed": 4, "engine": "batch", "workers": 1, "scheduler": None, "progress": max}
TABLES = {"firm": {"cash": 9}, "customer": {"lateness": 1}, "link": {"terms": 1}, "periods": 3}
ASSUMED = {
    "periods": 5,
    "terms": 2,
    "markup": "5%",
    "holding_cost": "10%/year",
    "backorder_cost": "90%/year",
    "interest_rate": "2%/year",
    "default_penalty": "9%/year",
    "fill_rate": "90%",
    "cash_days": 10,
}
TALKS = {
    "buyer_strategy": "rubinstein",
    "seller_strategy": {"kind": "conceder", "firmness": 2},
    "buyer_patience": 0.9,
    "seller_patience": 0.8,
    "deadline": 4,
    "first": "seller",
}


def results():
    """What each call returned, by name."""
    line, short = chainsim.load("line.toml"), chainsim.load("short.toml")
    run = chainsim.simulate(chainsim.load("forecast.toml"), 3, bands=True, **OPTIONS)
    run.save("saved", books=True)
    chainsim.export(run, "saved.beancount")
    chainsim.Scenario.from_graph(line.graph, seed=2).replace({"periods": 4}).save("saved.toml")
    swept = chainsim.sweep(line, {"firms.mill.cash": [1, 2]}, 2, **OPTIONS)
    chainsim.plot(run, firm="acme")
    chainsim.plot(swept, firm="mill", measure="fill_rate")
    chainsim.line(2, **TABLES), chainsim.tree(3, **TABLES), chainsim.tiered([1, 2], **TABLES)
    chainsim.import_network("stages.csv", "arcs.csv", **ASSUMED)
    assert issubclass(chainsim.PolicyError, chainsim.InputError)
    assert issubclass(chainsim.InputError, ValueError)
    _mean, _low, _high = run.firms["acme"]["total_cost"]
    dated = chainsim.load("calendar.toml")
    firm = paper.SingleFirm.of(short)
    demands = [x.draw(np.random.default_rng(1), 2) for x in firm.demands[: firm.periods]]
    paper.lower_bound(firm, np.array(demands))
    grid = np.linspace(0, 25, 11)
    deal = {"offers": ["3@+0.1%"], "bargaining": TALKS}
    return {
        "load": chainsim.Scenario(**line.to_dict()),
        "simulate": run,
        "load_run": chainsim.load_run("saved"),
        "advise": chainsim.advise(line),
        "compare": chainsim.compare(line, ["base-stock", "cash-constrained"], 2, **OPTIONS),
        "sweep": swept,
        "contagion": chainsim.contagion(line, 2, rank=True, buffer=0.5, **OPTIONS),
        "negotiate": chainsim.negotiate(
            line.replace({"shocks": []}), "mill:baker", [3], 1, **deal, **OPTIONS
        ),
        "optimum": chainsim.optimum(short, 20, max_passes=2, **OPTIONS),
        "animate": chainsim.animate(line, **OPTIONS),
        "init": chainsim.init("example.toml"),
        "backtest": chainsim.backtest(sales="weeks.csv", origins=2),
        "compare variants": chainsim.compare(dated, replications=2, variants=True),
        "contagion variants": chainsim.contagion(dated, 2, variants=True),
        "import_economy": chainsim.import_economy("flows.csv", "output.csv", 8),
        "inspect": chainsim.inspect("weeks.csv"),
        "negotiate_all": chainsim.negotiate_all(line.replace({"shocks": []}), [3], 1),
        "net": chainsim.net("debts.csv"),
        "play": chainsim.play(short, "acme", seed=1),
        "report": chainsim.report(short, "short.html", 2, **OPTIONS),
        "tune": chainsim.tune(short, {"firms.acme.cash": (0, 50)}, 5, trials=5),
        "thresholds": paper.thresholds(firm, period=1),
        "solve_simplified": paper.solve_simplified(firm, grid, grid),
    }
