"""What to order today, and why."""

import math
from typing import Any

from chainsim import limits
from chainsim.engines.model import Model
from chainsim.engines.simulate import record_of
from chainsim.errors import check_whole
from chainsim.results.records import Decision
from chainsim.scenario.scenario import Scenario


def advise(scenario: Scenario, period: int = 1, *, seed: int | None = None) -> dict[str, Decision]:
    """The order of each firm that reviews its stock in a period, with what lies behind it.

    Period 1 is today. A later period is that of the first replication.
    """
    model = Model.of(scenario)
    check_whole("period", period, 1, model.network.periods)
    seed = scenario.seed if seed is None else seed
    check_whole("seed", seed, 0, limits.SEED)
    decisions = record_of(model, seed, 0, reasons=True, through=period).decisions
    return {x.firm: x for x in sorted(decisions, key=lambda x: x.firm) if x.period == period}


def as_data(decision: Decision) -> dict[str, Any]:
    """A decision as JSON holds it, where minus infinity is null."""
    levels = decision.thresholds._asdict() if decision.thresholds else {}
    finite = {name: level if math.isfinite(level) else None for name, level in levels.items()}
    return decision._asdict() | {"thresholds": finite or None}
