"""How often the forecast's 90% band holds, and its error beside that of version 0.1.0."""

import csv
from collections.abc import Iterator
from datetime import date
from itertools import product

import numpy as np

from benchmarks.timing import public_data
from chainsim.analysis.backtest.sales import sales_trials
from chainsim.analysis.backtest.tracks import Score
from chainsim.demand import holt_winters
from chainsim.demand.forecast import Settings
from chainsim.demand.history import History
from chainsim.network.demand import history_of
from chainsim.tables import SalesFile, read_sales

MONTHS, WEEKS = (1, 3, 6, 12), (1, 4, 13, 26)
FUELS = ("ETANOL HIDRATADO", "GASOLINA C", "ÓLEO DIESEL")
BUYERS = ("CONSUMIDOR FINAL", "POSTO REVENDEDOR", "TRR")


def read(folder, file, days=None, **keys):
    source = SalesFile(file=file, **keys)
    return history_of(source, read_sales(source, folder / "demand", days), folder / "demand")


def monthly(folder):
    fuels = [{"PRODUTO": x, "SEGMENTO": y} for x, y in product(FUELS, BUYERS)]
    return {
        "Champagne": [read(folder, "champagne.csv")],
        "Shampoo": [read(folder, "shampoo.csv")],
        "Fuel": [read(folder, "fuel-sao-paulo.csv", where=x) for x in fuels],
    }


def car_parts(folder):
    """Every twentieth part with all 51 months."""
    with (folder / "demand" / "car-parts.csv").open() as file:
        rows = [row[1:] for row in list(csv.reader(file))[1:] if all(row)]
    return [History(tuple(map(float, row)), 365 / 12, date(1998, 1, 1)) for row in rows[::20]]


def bakery(folder):
    """The five groups that are sold all year."""
    keys = ({"where": {"Warengruppe": n}, "missing": "zero"} for n in range(1, 6))
    return [read(folder, "bakery.csv", 7, **x) for x in keys]


def made_up(kind, count=40, weeks=182):
    """Gamma noise of 25% about a level of 100."""
    generator, week = np.random.default_rng(1), np.arange(weeks)
    for _ in range(count):
        level = {
            "flat": np.ones(weeks),
            "wandering": np.exp(generator.normal(0, 0.04, weeks).cumsum()),
            "seasonal": 1 + 0.4 * np.sin(2 * np.pi * (week / 52.18 + generator.random())),
            "growing": 1.005**week,
        }[kind]
        yield History(tuple(generator.gamma(16, 100 * level / 16)), 7.0, date(2020, 1, 6))


def released(rows, cycle, count, origins):
    """From each origin, the means of version 0.1.0, with the season that its `init` chose."""
    fits = [holt_winters.fit(rows, season) for season in (None, cycle)]
    plain, seasonal = (np.array([x.ahead(step) for step in range(count)]) for x in fits)
    for origin in origins:
        tried = slice(cycle, origin - origin // 4)
        errors = [np.square(x[0, tried] - rows[tried]).sum() for x in (plain, seasonal)]
        yield (seasonal if origin >= 2 * cycle and errors[1] < errors[0] else plain)[:, origin]


def scores(history, horizons, every=1) -> Iterator[tuple[Score, float]]:
    """For each horizon, the score from the end of the first year on, and the release's error."""
    cycle = round(365 / history.days)
    origins = range(cycle, history.whole_periods, every)
    trials = list(sales_trials(history, Settings(), origins, horizons))
    # It left out a first period that was partly covered.
    first = int(history.covered is not None and history.covered.start > 0)
    means = released(history.values[first:], cycle, max(horizons), [x - first for x in origins])
    old = [x.cumsum() for x in means]
    for horizon in horizons:
        own = [x for x in trials if x.horizon == horizon]
        errors = [abs(y[horizon - 1] - x.actual) for x, y in zip(own, old, strict=False)]
        yield Score.of(own), float(np.mean(errors))


def pooled(series):
    """By horizon: the share of trials in the band, and our errors over the release's and the naive.

    Each series' errors are taken over its own mean sales, and every trial counts once.
    """
    for found in zip(*series, strict=True):
        found = [(x, old) for x, old in found if x.actual]
        held = np.average([x.held for x, _ in found], weights=[x.origins for x, _ in found])
        own, old, naive = sum(
            np.array([x.error, old, x.naive_error]) * x.origins / x.actual for x, old in found
        )
        yield float(held), own / old, own / naive


def _row(name, series):
    held, old, naive = zip(*pooled(series), strict=True)
    cells = [", ".join(f"{x:.0%}" for x in held)]
    cells += [", ".join(f"{x:.2f}" for x in ratios) for ratios in (old, naive)]
    print(f"| {name} | {len(series)} | {' | '.join(cells)} |", flush=True)


def main():
    data = public_data()
    print(
        "| Sales | Series | 90% band held | Error, over version 0.1.0's | Over the naive rule's |"
    )
    print("|---|---|---|---|---|")
    if data:
        found = {x: [list(scores(y, MONTHS)) for y in z] for x, z in monthly(data).items()}
        for name, series in found.items():
            _row(f"{name}, by month", series)
        _row("Those three, pooled", [x for series in found.values() for x in series])
        _row("Car parts, by month", [list(scores(x, MONTHS, 3)) for x in car_parts(data)])
        _row("Bakery, by week", [list(scores(x, WEEKS, 3)) for x in bakery(data)])
    for kind in ("flat", "wandering", "seasonal", "growing"):
        _row(f"Made up, by week: {kind}", [list(scores(x, WEEKS, 13)) for x in made_up(kind)])
