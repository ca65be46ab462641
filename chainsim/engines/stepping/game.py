"""A scenario that is played one decision at a time."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import partial

from chainsim.core.errors import InputError, suggest
from chainsim.engines.choice import Choice
from chainsim.engines.model import Model
from chainsim.engines.runner import Run, Runner
from chainsim.engines.simulate import result_of
from chainsim.engines.stepping.one import OneRun
from chainsim.engines.stepping.player import checked_amounts, playable
from chainsim.policies.policy import Thresholds, View
from chainsim.results.result import Result
from chainsim.scenario.scenario import Scenario


@dataclass(frozen=True)
class Turn:
    """What the firm knew at one turn. It is a `View`, and stays as it is when the game moves on.

    Attributes:
        period, inventory_position, stock, backlog, on_order, demand: As in a `View`.
        cash, overdue, credit_room, net_cash, effective_working_capital, unit_price: Likewise.
    """

    period: int
    inventory_position: float
    stock: float
    backlog: float
    on_order: float
    demand: float
    cash: float
    overdue: float
    credit_room: float
    net_cash: float
    effective_working_capital: float
    unit_price: float
    _payables: dict[int, float] = field(repr=False)
    _receivables: dict[int, float] = field(repr=False)
    _model: Model = field(repr=False, compare=False)
    _firm: str = field(repr=False)

    @property
    def thresholds(self) -> Thresholds:
        """Today's levels of the firm's policy in the scenario, if that has any."""
        return self._model.plans[self._firm].thresholds_in(self.period)

    def payables_due(self, ahead: int) -> float:
        """As in a `View`.

        Args:
            ahead: How many periods from now; 0 is today.
        """
        return self._payables.get(ahead, 0.0)

    def receivables_due(self, ahead: int) -> float:
        """As in a `View`.

        Args:
            ahead: How many periods from now; 0 is today.
        """
        return self._receivables.get(ahead, 0.0)

    def scheduled(self, ahead: int) -> float:
        """As in a `View`.

        Args:
            ahead: Periods from now.
        """
        schedule = self._model.network.firms[self._firm].schedule
        return schedule.net(self.period + ahead) if ahead > 0 else 0.0


def _turn(model: Model, firm: str, view: View) -> Turn:
    figures = {x.name: getattr(view, x.name) for x in fields(Turn) if not x.name.startswith("_")}
    reach = range(model.network.furthest_due + 1)
    payables, receivables = (
        {ahead: due(ahead) for ahead in reach} for due in (view.payables_due, view.receivables_due)
    )
    return Turn(**figures, _payables=payables, _receivables=receivables, _model=model, _firm=firm)


class Game:
    """What `play` returns. It waits at the firm's next turn to order."""

    def __init__(self, scenario: Scenario, firm: str | None, seed: int | None) -> None:
        model, self._firm = playable(scenario, firm)
        self._scenario = scenario
        self._runner = Runner.of(scenario, 1, seed, "events", None, None, None)
        self._runner.notes.append(
            f"{self._firm!r} was played, so running the scenario again gives other figures."
        )
        look = partial(_turn, model, self._firm)
        self._run = OneRun(model, self._firm, look, self._runner.seed, 0)
        self._pass_if_failed()

    @property
    def done(self) -> bool:
        """Whether the firm has had its last turn, at the horizon or because it has failed."""
        return self._run.done

    @property
    def view(self) -> Turn:
        """The `Turn`: all that a policy would see now."""
        self._check_open()
        return self._run.player.seen

    @property
    def due_to(self) -> dict[str, float]:
        """What is due or overdue to each creditor, before any invoice of today's."""
        self._check_open()
        return self._run.due_to()

    @property
    def working_capital(self) -> float:
        """The firm's, at the last close."""
        return self._run.working_capital

    def order(self, units: float, pay: Mapping[str, float] | None = None) -> None:
        """Place an order, and run on to the next turn. A bad one raises, and changes nothing.

        Args:
            units: As a policy returns them: `minimum_order`, `lot_size` and `capacity` then apply.
            pay: The most to pay some creditors, by name, in each payment run until the next turn.
                What is withheld is overdue.
        """
        self._check_open()
        self._run.order(float(checked_amounts("an order", units, ())), self._caps(pay))
        self._pass_if_failed()

    def result(self) -> Result:
        """The finished game, as `simulate` gives one replication."""
        if not self.done:
            raise InputError(
                f"the game is only in period {self._run.period:,}; order until it is `done`"
            )
        run = Run(self._run.outcome(), Choice("events", 1))
        return result_of(self._scenario, self._run.model, run, self._runner, bands=False)

    def _caps(self, pay: Mapping[str, float] | None) -> dict[str, float]:
        if not isinstance(pay, Mapping | None):
            raise InputError(f"pay: should map creditors to amounts, and is {pay!r:.60}")
        creditors, caps = self._run.model.network.creditors[self._firm], {}
        for name, cap in (pay or {}).items():
            if name not in creditors:
                raise InputError(f"pay: {name!r:.60} is no creditor; {suggest(name, creditors)}")
            caps[name] = float(checked_amounts(f"pay: the cap for {name!r}", cap, ()))
        return caps

    def _pass_if_failed(self) -> None:
        while self._run.has_failed and not self.done:
            self._run.order(0.0)

    def _check_open(self) -> None:
        if self.done:
            raise InputError("the game is over; see its `result()`")

    def __repr__(self) -> str:
        state = "done" if self.done else f"period: {self._run.period}"
        return f"<Game firm: {self._firm!r}, {state}>"


def play(scenario: Scenario, firm: str | None = None, *, seed: int | None = None) -> Game:
    """Take the place of one firm's policy, and run a scenario one decision at a time.

    Args:
        scenario: The supply chain. Its other firms follow their policies.
        firm: The one to play. It can be left out if only one buys.
        seed: As for `simulate`, whose first replication has the same draws.

    Returns:
        A `Game`, at the firm's first turn.

    Example:
        >>> import chainsim
        >>> game = chainsim.play(chainsim.line(2, periods=8), "f2", seed=1)
        >>> while not game.done:
        ...     game.order(max(14 - game.view.inventory_position, 0))
        >>> game.result().table("periods")[1]["order"]
        14.0
    """
    return Game(scenario, firm, seed)
