"""Running each variant with and without the shocks, to one common date."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from chainsim.analysis.remedies import outsiders
from chainsim.analysis.worth import has_defaulted, run_off_of, with_valued_suppliers, worth_of
from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError
from chainsim.engines.model import Model
from chainsim.engines.runner import Runner
from chainsim.network.network import Network
from chainsim.network.parties import FirmSetup, Schedule
from chainsim.results.measures import Outcome

LENDERS = "(lenders)"  # banks, factors, and whoever is owed a firm's charges


class Trial(NamedTuple):
    """One variant, with or without shocks. Arrays are by party and replication."""

    defaults: Array
    bankruptcies: Array
    worth: Array  # less the money put in, with its interest
    credit: Array
    borrowed: Array
    funds: float


def on_common_date(models: dict[str, Model]) -> dict[str, Model]:
    """The same models, which now run on until the bills of all of them can be paid."""
    networks = [model.network for model in models.values()]
    base = networks[0]
    for name, model in models.items():
        if _clock(model.network) != _clock(base):
            raise InputError(
                f"variants.{name}: a remedy must keep `periods`, `period` and `warm_up`, or it "
                "would meet other shocks; use `compare --variants` for such a change"
            )
    run_off = max(map(run_off_of, networks))
    # A network lists scheduled sums only as far past the horizon as its own terms reach.
    known = base.periods + min(max([0, *(x.terms.longest for x in y.links)]) for y in networks)

    def trimmed(firm: FirmSetup) -> FirmSetup:
        sums = {period: x for period, x in firm.schedule.sums.items() if period <= known}
        return replace(firm, schedule=Schedule(sums)) if firm.schedule.sums else firm

    def extended(model: Model) -> Model:
        own = model.network
        rates = {x: outsiders.rate_of(y, own) for x, y in own.suppliers.items()}
        firms = {name: trimmed(firm) for name, firm in own.firms.items()}
        network = replace(with_valued_suppliers(own, rates, base), firms=firms, run_off=run_off)
        return replace(model, network=network, values_claims=True)

    return {name: extended(model) for name, model in models.items()}


def _clock(network: Network) -> tuple[int, int, float | None]:
    return network.periods, network.warm_up, network.calendar.period_days


def trials_of(model: Model, base: Network, parties: list[str], runner: Runner) -> Iterator[Trial]:
    """With the shocks, and then without. A party that this variant lacks has zeros."""
    for outcome, _ in runner.run(iter([model, model.without_shocks()])):
        yield _trial(outcome, model.network, base, {x: row for row, x in enumerate(parties)})


def _trial(outcome: Outcome, network: Network, base: Network, row: dict[str, int]) -> Trial:
    shape = len(row), outcome["total_cost"].shape[-1]
    defaults, failures, worth, credit, borrowed = (np.zeros(shape) for _ in range(5))
    firms = [row[name] for name in network.firms]
    defaults[firms] = has_defaulted(outcome, network)
    failures[firms] = outcome["bankruptcy_probability"]
    borrowed[firms] = outcome["peak_credit_line"]
    days = (network.periods - network.warm_up) * (network.calendar.period_days or 1.0)
    credit[firms] = (outcome["receivables_held"] - outcome["payables_held"]) / days
    for name, values in worth_of(outcome, network, network)[0].items():
        worth[row[name]] = values
    # Owners lose no more than all. What is left of a deficit falls on creditors with no books here.
    worth[row[LENDERS]] = worth[firms].clip(max=0).sum(axis=0)
    worth[firms] = worth[firms].clip(0)
    funds = 0.0
    for name, firm in network.firms.items():
        for period, amount in _put_in(firm, base.firms.get(name)).items():
            funds += amount
            worth[row[name]] -= amount * (1 + firm.interest_rate) ** (base.last_period + 1 - period)
    for name, supplier in network.suppliers.items():
        credit[row[name]] = outsiders.credit_given(supplier)
    for name, customer in network.customers.items():
        credit[row[name]] = -outsiders.credit_taken(customer)
        if name in base.customers:  # at the base's flow, since buying more is no cost
            flow = sum(link.mean_flow for link in base.customers[name].inputs)
            worth[row[name]] = -flow * outsiders.unit_outlay(customer, base)
    return Trial(defaults, failures, worth, credit, borrowed, funds)


def _put_in(firm: FirmSetup, before: FirmSetup | None) -> dict[int, float]:
    """By period: the cash, stock and scheduled sums that a firm has beyond the base's."""
    sums: dict[int, float] = defaultdict(float)
    for each, sign in (firm, 1), (before, -1):
        if each:
            sums[1] += sign * (each.cash - each.drawn + each.stock * each.unit_value)
            for period in each.schedule.sums:
                sums[period] += sign * each.schedule.net(period)
    return sums
