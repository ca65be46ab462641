"""What stands in for the policy of a firm that is played from outside."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Generic, TypeVar

import numpy as np

from chainsim.core import limits
from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError
from chainsim.engines.model import Model
from chainsim.network.loading import network_of
from chainsim.network.network import Network
from chainsim.policies.limit_views import PaymentView
from chainsim.policies.plan import notes_on
from chainsim.policies.policy import Policy, View
from chainsim.scenario.checks import check_firm
from chainsim.scenario.scenario import Scenario
from chainsim.system.plugins import own_copy

Seen = TypeVar("Seen")


class Player(Policy, Generic[Seen]):
    """Asked in a period for which it has no order yet, it keeps what `look` makes of the view.

    So whoever plays sees just what a policy would. With all its orders, it replays the game.
    """

    takes_arrays = reads_demand = True

    def __init__(self, look: Callable[[View], Seen]) -> None:
        self._look = look
        self.orders: dict[int, float] = {}
        self.seen: Seen

    def order(self, view: View) -> float:
        if view.period not in self.orders:
            self.seen = self._look(view)
        return self.orders.get(view.period, 0.0)


class Payer(Player[Seen]):
    """A player that may also cap payments."""

    def __init__(self, look: Callable[[View], Seen]) -> None:
        super().__init__(look)
        self.caps: dict[int, dict[str, float]] = {}

    def limit_payments(self, view: PaymentView) -> dict[str, float] | None:
        return self.caps.get(view.period)


def playable(scenario: Scenario, firm: str | None) -> tuple[Model, str]:
    """The scenario's model, and the firm to play: by default, the only one that buys."""
    buyers = [name for name, setup in network_of(scenario).firms.items() if setup.inputs]
    if firm is None:
        if len(buyers) != 1:
            raise InputError(f"firm: name the one to play, as {len(buyers):,} firms buy")
        (firm,) = buyers
    check_firm(scenario, firm)
    if firm not in buyers:
        raise InputError(f"{firm!r} buys nothing, so it has no orders to place")
    model = Model.of(scenario)
    # A game outlasts changes to a plug-in, and is not bound by the faults of the firm's policy.
    others = {x: replace(y, policy=own_copy(y.policy)) for x, y in model.plans.items() if x != firm}
    network = replace(model.network, notes=(*network_of(scenario).notes, *notes_on(others)))
    return replace(model, network=network, plans=model.plans | others), firm


def played_by(player: Player[Any], model: Model, firm: str) -> Model:
    """The other firms keep their plans, since they cannot know that this one is played."""
    return replace(model, plans=model.plans | {firm: replace(model.plans[firm], policy=player)})


def turns_of(network: Network, firm: str) -> range:
    return range(1, network.periods + 1, network.firms[firm].review_every)


def checked_amounts(what: str, given: Any, *shapes: tuple[int, ...]) -> Array:
    """Orders or caps from outside, as an array of one of some shapes."""
    try:
        values = np.asarray(given)
    except ValueError:  # ragged
        values = np.asarray(None)
    if values.dtype.kind not in "fiu":
        raise InputError(f"{what} should be a finite number, not negative, and is {given!r:.60}")
    if values.shape not in shapes:
        wanted = f"have the shape {shapes[0]}" if shapes[0] else "be one number"
        raise InputError(f"{what} should {wanted}, and has the shape {values.shape}")
    values = values.astype(float)
    if not (is_fine := (values >= 0) & (values <= limits.ORDER)).all():
        found = values.flat[is_fine.argmin()]
        raise InputError(f"{what} should be a finite number, not negative, and is {found:g}")
    return values
