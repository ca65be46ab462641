"""A scenario that runs as it stands, from a table of stages and a table of arcs."""

import math
import textwrap
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError, at, listing
from chainsim.demand.distributions import Distribution
from chainsim.network.flows import around_loop, groups_sellers_first
from chainsim.network.loading import network_of
from chainsim.network.network import Network
from chainsim.network.parties import FirmSetup
from chainsim.policies.end_demand import EndDemand
from chainsim.scenario.scenario import Scenario
from chainsim.scenario.storage import to_toml
from chainsim.scenario.units import parse_rate
from chainsim.system.files import PathLike, create
from chainsim.tables import NetworkTables, read_network
from chainsim.tables.asking import Ask

_MOST_SPELLED = 12
_RARE = 1e-7  # the chance of a run of demand that opening cash does not cover


@dataclass(frozen=True)
class Assumptions:
    """What the tables do not say."""

    periods: int = 365
    terms: str | float = "net 30"
    markup: str | float = "10%"
    holding_cost: str | float = "15%/year"
    backorder_cost: str | float = "100%/year"
    interest_rate: str | float = "3%/year"
    default_penalty: str | float = "15%/year"
    fill_rate: str | float = "95%"
    cash_days: float = 15
    loop_units: str | float | None = None

    def share(self, key: str) -> float:
        with at(key):
            return parse_rate(getattr(self, key)).size

    def __post_init__(self) -> None:
        if not 0 < self.share("fill_rate") < 1:
            raise InputError(f"fill_rate: should be above 0 and below 100%, not {self.fill_rate}")
        for key in ("markup", "cash_days"):
            if not 0 <= self.share(key) <= 1000:
                raise InputError(f"{key}: should be from 0 to 1000, not {getattr(self, key)}")
        if self.loop_units is not None and not 0 < self.share("loop_units") < 1:
            raise InputError(f"loop_units: should be above 0 and below 1, not {self.loop_units}")

    def comments(self, report: str, has_loops: bool) -> str:
        loops = "An arc in a loop takes at least a day, and its orders are shipped first."
        if self.loop_units is not None:
            loops += (
                f" For each unit, a stage takes --loop-units {self.loop_units} from its loop, in "
                "equal parts."
            )
        paragraphs = (
            f"Made by `chainsim import-network`. {report}",
            "From the tables: each stage is a firm that needs all of its inputs, and adds its "
            "cost to each unit. Its time, rounded up to whole days, is the lead time of what it "
            "buys. A stage with no input buys outside, at its cost. Demand is gamma, with the "
            "table's mean and deviation.",
            f"Assumed, and set by flags: --periods {self.periods} (days); --terms {self.terms} on "
            f"every link, with steady open invoices; --markup {self.markup} on cost at every "
            f"stage; --holding-cost {self.holding_cost} and --backorder-cost {self.backorder_cost} "
            f"of a unit's cost; --interest-rate {self.interest_rate}; --default-penalty "
            f"{self.default_penalty}.",
            f"Each firm starts at a base-stock level aimed at --fill-rate {self.fill_rate} for "
            "customers, or at the stage's own service level where the table has one. Its cash "
            f"is --cash-days {self.cash_days:g} of its costs, plus what holding that stock costs "
            "over the run, plus the cost of a rare run of high demand.",
            *[loops] * has_loops,
        )
        wrapped = (
            textwrap.fill(
                x, 98, initial_indent="# ", subsequent_indent="# ", break_on_hyphens=False
            )
            for x in paragraphs
        )
        return "\n#\n".join(wrapped) + "\n\n"


def import_network(
    stages: PathLike,
    arcs: PathLike,
    out: PathLike | None = None,
    *,
    encoding: str | None = None,
    decimal: Any = None,
    keys: Mapping[str, Any] | None = None,
    ask: Ask | None = None,
    **assumed: Any,
) -> Scenario:
    r"""Make a scenario from a table of stages and a table of arcs. Its period is one day.

    Args:
        stages: The file of stages, with name, cost, time and demand.
        arcs: The file of arcs between them, or a bill of materials.
        out: A file to write the scenario to, with comments on what was assumed.
        encoding: Of both tables, such as "cp1251". The default is to detect it.
        decimal: Their decimal mark, "." or ",". The default is to detect it.
        keys: How to read a table, such as {"arcs.sheet": "Links"}.
        ask: As for `inspect`.
        **assumed: What the tables do not say: `periods` (365), `terms` ("net 30"), `markup` at each
            stage ("10%"), `holding_cost` ("15%/year"), `backorder_cost` ("100%/year"),
            `interest_rate` ("3%/year"), `default_penalty` ("15%/year"), the `fill_rate` to aim at
            ("95%"), `cash_days`, the spare opening cash in days of costs (15), and `loop_units`,
            what a stage takes from its loop in all for one unit (by default, the table's units).

    Returns:
        A `Scenario` that runs as it stands.

    Example:
        >>> import chainsim
        >>> from pathlib import Path
        >>> _ = Path("stages.csv").write_text("name,cost,time,demand\npart,2,3,\nbike,5,1,10\n")
        >>> _ = Path("arcs.csv").write_text("from,to\npart,bike\n")
        >>> list(chainsim.import_network("stages.csv", "arcs.csv", terms="net 45").firms)
        ['part', 'bike']
    """
    assumptions = Assumptions(**assumed)
    return scenario_of(read_tables(stages, arcs, encoding, decimal, keys, ask), assumptions, out)


def read_tables(
    stages: PathLike,
    arcs: PathLike,
    encoding: str | None,
    decimal: Any,
    keys: Mapping[str, Any] | None,
    ask: Ask | None,
) -> NetworkTables:
    both = {x: y for x, y in (("encoding", encoding), ("decimal", decimal)) if y is not None}
    return read_network(Path(stages), Path(arcs), both | dict(keys or {}), ask)


def scenario_of(tables: NetworkTables, assumptions: Assumptions, out: PathLike | None) -> Scenario:
    keys = _structure(tables, assumptions)
    parties = (name for table in ("suppliers", "firms", "customers") for name in keys[table])
    groups = groups_sellers_first(parties, [(x["seller"], x["buyer"]) for x in keys["links"]])
    _set_loops(keys, groups, assumptions)
    with at(tables.readings[1].file):
        _set_prices(keys, groups, assumptions)
    _set_stock_and_cash(keys, network_of(Scenario(**keys)), tables, assumptions)
    scenario = Scenario(**keys)
    if out is not None:
        comments = assumptions.comments(tables.report, any(len(x) > 1 for x in groups))
        create(out, comments + to_toml(scenario.to_dict()))
    return scenario


def _structure(tables: NetworkTables, assumed: Assumptions) -> dict[str, Any]:
    taken = {stage.name for stage in tables.stages}
    days = {stage.name: math.ceil(stage.time - 1e-9) for stage in tables.stages}
    has_inputs = {arc.target for arc in tables.arcs}
    supplier = _unused("outside", taken)
    firms, customers, links = {}, {}, []

    def link(seller: str, buyer: str, **keys: Any) -> None:
        trade = {"price": 0.0, "terms": assumed.terms, "open_invoices": "steady"}
        links.append({"seller": seller, "buyer": buyer} | trade | keys)

    rates = ("holding_cost", "backorder_cost", "interest_rate", "default_penalty")
    for stage in tables.stages:
        name = stage.name
        firms[name] = {key: getattr(assumed, key) for key in rates} | {"policy": "base-stock"}
        if name in has_inputs:
            firms[name] |= {"unit_cost": stage.cost, "sourcing": "assemble"}
        else:
            link(supplier, name, price=stage.cost, lead_time=days[name])
        if stage.demand_mean is not None:
            customer = _unused(f"{name} customers", taken)
            demand = {"kind": "gamma", "mean": stage.demand_mean, "sd": stage.demand_sd or 0.0}
            customers[customer] = {"demand": demand}
            link(name, customer)
    for arc in tables.arcs:
        link(
            arc.source,
            arc.target,
            lead_time=days[arc.target],
            **({} if arc.units == 1 else {"units": arc.units}),
        )
    parties = {"suppliers": {supplier: {}}, "firms": firms, "customers": customers, "links": links}
    return {"periods": assumed.periods, "period": "1 day", "seed": 1} | parties


def _unused(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "'"
    taken.add(name)
    return name


def _tidy(value: float) -> float:
    return float(f"{value:.6g}")


def _set_loops(keys: dict[str, Any], groups: list[list[str]], assumed: Assumptions) -> None:
    group_of = {name: number for number, group in enumerate(groups) for name in group}
    looped = [x for x in keys["links"] if group_of[x["seller"]] == group_of[x["buyer"]]]
    arcs_into = Counter(link["buyer"] for link in looped)
    for link in looped:
        # Otherwise one run of demand could take all the loop's stock, and stop it for good.
        link |= {"lead_time": max(link["lead_time"], 1), "ship_priority": 1}
        if assumed.loop_units is not None:
            link["units"] = assumed.share("loop_units") / arcs_into[link["buyer"]]


def _set_prices(keys: dict[str, Any], groups: list[list[str]], assumed: Assumptions) -> None:
    cost = {name: firm.get("unit_cost", 0.0) for name, firm in keys["firms"].items()}
    factor, sales = 1 + assumed.share("markup"), defaultdict(list)
    for link in keys["links"]:
        sales[link["seller"]].append(link)
    for group in groups:
        links, within = [link for name in group for link in sales[name]], set(group)
        if len(group) > 1:
            cost |= _costs_around(group, [x for x in links if x["buyer"] in within], cost, factor)
        for link in links:
            if link["seller"] in cost:
                link["price"] = _tidy(cost[link["seller"]] * factor)
            if link["buyer"] in cost and link["buyer"] not in within:
                cost[link["buyer"]] += link["price"] * link.get("units", 1)


def _costs_around(
    loop: list[str], links: list[dict[str, Any]], cost: dict[str, float], factor: float
) -> dict[str, float]:
    """Costs go round a loop as demand does, but the other way, and marked up at each step."""
    steps = [(x["buyer"], x["seller"], x.get("units", 1) * factor) for x in links]
    try:
        found = around_loop(loop, steps, np.array([cost[name] for name in loop]))
    except InputError:
        raise InputError(
            f"the loop of {listing(loop)} uses up as much as it makes, once --markup is counted, "
            f"as in {_a_cycle(links)}; if the arcs are right, lower their units, or give "
            "--loop-units, such as 0.3"
        ) from None
    return dict(zip(loop, found.tolist(), strict=True))


def _a_cycle(links: list[dict[str, Any]]) -> str:
    """One way round, by each stage's largest input."""
    by_size = sorted(links, key=lambda link: link.get("units", 1))
    source = {link["buyer"]: link["seller"] for link in by_size}
    path = [min(source)]
    while (before := source[path[0]]) not in path:
        path.insert(0, before)
    cycle = [before, *path[: path.index(before) + 1]]
    return " -> ".join(cycle if len(cycle) <= _MOST_SPELLED else [*cycle[:_MOST_SPELLED], "..."])


def _set_stock_and_cash(
    keys: dict[str, Any], network: Network, tables: NetworkTables, assumed: Assumptions
) -> None:
    demand, firms = EndDemand(network), list(network.firms.values())
    daily = [demand.total([(demand.through(x), 1) for x in firm.outputs]) for firm in firms]
    mean = np.array([total.mean[0] for total in daily])
    sd = np.array([total.unit * math.sqrt(total.shape.variance[0]) for total in daily])

    def over(days: Array) -> Distribution:
        return Distribution.of("gamma", mean * days, sd * np.sqrt(days))

    lead = np.array([max(x.lead_time.longest for x in firm.inputs) for firm in firms])
    # Customers' orders, and those round a loop, come after the firm has placed its own.
    is_unseen = np.array([any(x.to_customer or x.in_loop for x in y.outputs) for y in firms])
    stated = {stage.name: stage.service_level for stage in tables.stages}
    fill = np.array([min(stated[x.name] or assumed.share("fill_rate"), 0.9999) for x in firms])
    waits = (1 - fill) / np.array([_strictness(firm, network) for firm in firms])
    levels = _level_for(over(lead + is_unseen), waits * mean)
    exposed = over(lead + 1 + np.array([firm.terms for firm in firms]))
    surges = exposed.quantile(1 - _RARE) - exposed.mean + assumed.cash_days * mean
    for firm, level, surge in zip(firms, levels.tolist(), surges.tolist(), strict=True):
        cash = firm.unit_price * surge + firm.holding_cost * level * network.periods
        keys["firms"][firm.name] |= {
            "cash": _tidy(cash),
            "inventory": _tidy(level),
            "policy": {"kind": "base-stock", "level": _tidy(level)},
        }


def _strictness(firm: FirmSetup, network: Network) -> int:
    """An assembler waits for the last of its parts, so each must be short more rarely."""
    parts = [len(network.firms[x.buyer].inputs) for x in firm.outputs if not x.to_customer]
    return network.tiers * max(parts) if parts else 1


def _level_for(cover: Distribution, backlog: Array) -> Array:
    """The least stock at which the expected backlog is no more than given."""
    low, high = np.zeros(len(backlog)), cover.quantile(1 - 1e-12)
    for _ in range(60):
        middle = (low + high) / 2
        is_enough = cover.loss(middle) <= backlog
        low, high = np.where(is_enough, low, middle), np.where(is_enough, middle, high)
    return high
