"""Why each order was placed, what each policy held back, and why each default happened."""

import numpy as np

from chainsim.analysis.blame import Cause, Inquiry, chain_of_blame
from chainsim.core.arithmetic import Array
from chainsim.engines.model import Model
from chainsim.network.network import Network
from chainsim.pictures.animation.flows import table
from chainsim.pictures.animation.timeline import Blame, Spell, Table
from chainsim.policies.policy import Thresholds
from chainsim.policies.rules import UpTo
from chainsim.results.records import Record

_DECISION = ("rule", "position", "net_cash", "capital", "has_curve", *Thresholds._fields)
_NO_THRESHOLDS = (np.nan,) * len(Thresholds._fields)
_CAUSES = {
    "contagion": "Contagion: it would have paid, had its debtors paid on time.",
    "trade": "Lost trade: no shock hit this firm, yet without the shocks it had paid on time.",
    "own": "Its own: what its debtors had failed to pay does not explain the shortfall.",
    "stopped": "Its own: a payment stop kept it from paying, whatever its cash.",
}


def decisions_of(record: Record, model: Model, numbers: dict[str, int]) -> tuple[Table, list[str]]:
    """What each firm saw when it ordered, and the rules that `rule` counts through."""
    rules: dict[str, int] = {}
    network = model.network
    # The player draws the paper's (28), which only these follow.
    curved = {x for x, y in model.plans.items() if isinstance(y.policy, UpTo) and not y.downstream}
    values = np.full((len(network.firms), network.periods, len(_DECISION)), np.nan)
    for x in record.decisions:
        values[numbers[x.firm], x.period - 1] = (
            rules.setdefault(x.rule, len(rules)),
            x.inventory_position,
            x.net_cash,
            x.effective_working_capital,
            x.firm in curved,
            *(x.thresholds or _NO_THRESHOLDS),
        )
    return dict(zip(_DECISION, values.transpose(2, 0, 1), strict=True)), list(rules)


def limits_of(record: Record, numbers: dict[str, int]) -> Table:
    """Each cap that bound, in order of time."""
    return table(
        ("firm", "period", "is_payment", "party", "asked", "cap"),
        [
            (numbers[x.firm], x.period, x.kind == "payment", numbers[x.party], x.asked, x.cap)
            for x in record.limits
        ],
    )


def due_of(record: Record, network: Network, numbers: dict[str, int]) -> Array:
    due = np.zeros((len(network.firms), network.periods))
    for default in record.defaults:
        due[numbers[default.firm], default.period - 1] = default.due
    return due


def spells_of(inquiry: Inquiry, numbers: dict[str, int]) -> list[Spell]:
    """Each spell of default, with the cause of its start."""
    record, firsts = inquiry.shocked, inquiry.first_causes()
    missed = {(default.firm, default.period) for default in record.defaults}
    latest: dict[str, Cause] = {}
    spells = []
    for default in record.defaults:
        firm, start = default.firm, default.period
        if (firm, start - 1) in missed:
            continue
        end = start
        while (firm, end + 1) in missed:
            end += 1
        is_first = firm in firsts and firsts[firm].first_overdue == start
        latest[firm] = firsts[firm] if is_first else inquiry.cause(default)
        chain = _chain(firm, firsts if is_first else latest, numbers)
        cause = _CAUSES["stopped" if default.was_stopped else latest[firm].cause]
        spells.append(Spell(numbers[firm], start, end, cause, chain))
    return spells


def _chain(firm: str, found: dict[str, Cause], numbers: dict[str, int]) -> list[Blame]:
    return [
        Blame(numbers[name], cause.first_overdue, cause.unpaid)
        if (cause := found.get(name))
        else Blame(numbers[name], None, 0.0)
        for name in chain_of_blame(firm, found)
    ]
