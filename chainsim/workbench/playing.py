"""Play: a game that shows only what its firm could know, and how the policies did in its place."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import chainsim
from chainsim.analysis.compare import Comparison
from chainsim.core.errors import InputError, at
from chainsim.core.numerals import number
from chainsim.engines.model import Model
from chainsim.network.loading import network_of
from chainsim.pictures.animation.packing import dates_for
from chainsim.policies.policy import POLICIES
from chainsim.results.estimates import Estimate
from chainsim.results.labels import label, mean_text
from chainsim.scenario.storage import policy_name
from chainsim.workbench.briefing import briefing
from chainsim.workbench.case import Case
from chainsim.workbench.commands import on_changed
from chainsim.workbench.fields import value_of
from chainsim.workbench.jobs import Found, Job, serial
from chainsim.workbench.policy_keys import ABOUT

_SEEN = ("period", "demand", "stock", "backlog", "on_order", "cash", "overdue", "credit_room")
_MEASURES = (
    "final_working_capital",
    "total_cost",
    "inventory_cost",
    "cash_cost",
    "bullwhip",
    "fill_rate",
    "peak_overdue",
)
_FARTHEST = 6  # reviews ahead, in the table of what falls due


class Match:
    def __init__(self, case: Case, firm: str, seed: int) -> None:
        self.case, self.firm, self.seed, self._number = case, firm, seed, serial()
        self.game = chainsim.play(case.changed, firm, seed=seed)
        self._network = network_of(case.changed)
        self._turns: list[dict[str, Any]] = []

    def order(self, period: int, units: str, pay: Mapping[str, str], to_end: bool) -> None:
        """`period` is the turn that the page shows, so that a second click orders nothing more."""
        if self.game.done or period != self.game.view.period:
            return
        with at("order"):
            amount = value_of(units, {})
            if amount is None:
                raise InputError("give a number of units, which may be 0")
        with at("pay"):
            caps = {x: value_of(y, {}) for x, y in pay.items() if y.strip()}
        while not self.game.done:
            turn = self._seen() | {"order": amount}
            self.game.order(amount, caps)
            self._turns.append(turn)
            if not to_end:
                break

    def _seen(self) -> dict[str, Any]:
        view = self.game.view
        figures = {name: getattr(view, name) for name in (*_SEEN, "net_cash")}
        return figures | {"working_capital": self.game.working_capital}

    def shown(self) -> Found:
        network, is_done = self._network, self.game.done
        return {
            "number": self._number,
            "firm": self.firm,
            "seed": self.seed,
            "periods": network.periods,
            "dates": dates_for(network.calendar, network.periods),
            "briefing": list(briefing(self.case.changed, self.firm)),
            "turns": self._turns,
            "now": None if is_done else self._seen(),
            "due_to": {} if is_done else self.game.due_to,
            "ahead": [] if is_done else self._ahead(),
        }

    def _ahead(self) -> list[list[float]]:
        """For the time of each coming review: its first period, bills, receipts and other sums."""
        view, step = self.game.view, self._network.firms[self.firm].review_every
        spans = (range(x * step, (x + 1) * step) for x in range(_FARTHEST))
        sums = view.payables_due, view.receivables_due, view.scheduled
        rows = [[view.period + x.start, *(sum(map(y, x)) for y in sums)] for x in spans]
        while len(rows) > 1 and not any(rows[-1][1:]):
            rows.pop()
        return rows


def _rivals(match: Match) -> list[str]:
    """The firm's own policy, and each built-in one that can run there without being told more."""
    own = policy_name(match.case.changed.firms[match.firm].policy)
    rivals = [own]
    for name in (x for x in ABOUT if x != own and POLICIES.has_built_in(x)):
        with suppress(InputError):
            Model.of(match.case.changed.replace({f"firms.{match.firm}.policy": name}))
            rivals.append(name)
    return rivals


def debrief(job: Job, match: Match) -> Iterator[Found]:
    result, firm, scenario = match.game.result(), match.firm, match.case.changed
    names, calendar = _rivals(match), network_of(scenario).calendar
    progress = job.doing("Letting the policies play")
    played: dict[str, Mapping[str, Estimate]] = {"You": result.firms[firm]}
    commands, notes = [], [*network_of(scenario).notes]
    if len(names) > 1:
        found = chainsim.compare(scenario, names, 1, firm=firm, seed=match.seed, progress=progress)
        assert isinstance(found, Comparison)
        notes = [*found.notes]
        played |= {x.policy: x.firms[firm] for x in found.policies}
        flags = "--policies", ",".join(names), "--firm", firm, "--replications", 1
        commands.append(on_changed("compare", match.case, *flags, "--seed", match.seed))
    else:
        played[names[0]] = chainsim.simulate(scenario, seed=match.seed).firms[firm]
        commands.append(on_changed("run", match.case, "--firm", firm, "--seed", match.seed))
    periods = result.table("periods")
    yield {
        "header": ["Played by", *(label(x, calendar) for x in _MEASURES)],
        "rows": [
            [name, *(mean_text(x, estimates[x]) for x in _MEASURES)]
            for name, estimates in sorted(played.items(), key=lambda x: -x[1][_MEASURES[0]].mean)
        ],
        "about": {x: ABOUT[x] for x in names if x in ABOUT},
        "own": names[0],
        "has_failed": bool(result.firms[firm]["bankruptcy_probability"].mean),
        "chain": {
            name: {
                "bullwhip": number(result.firms[name]["bullwhip"].mean),
                **{x: [y[x] for y in periods if y["firm"] == name] for x in ("order", "demand")},
            }
            for name in _chain(match)
        },
        "notes": notes,
        "commands": commands,
    }


def _chain(match: Match, most: int = 6) -> list[str]:
    """The firms that order, from the customers up. In a large network, the player's alone."""
    firms = [x for x in network_of(match.case.changed).firms.values() if x.inputs]
    ordered = [x.name for x in sorted(firms, key=lambda x: -x.tier)]
    return ordered if len(ordered) <= most else [match.firm]
