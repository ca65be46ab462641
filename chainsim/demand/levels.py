"""Where the level of sales is and may go: Kalman filters, each weighed by how well it foresaw them.

In each, a row is a level that wanders, with a trend and a swing that both die away, plus noise.
They differ in how large those are beside the noise. So the doubt about which is right is part of
the error.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from chainsim.core.arithmetic import Array
from chainsim.demand.seasons import moving_mean

# Variances a month, for a noise of 1.
_WANDER = (0.0, 0.003, 0.015, 0.06, 0.25, 1.0, 5.0)
_TREND = (0.0, 0.0005, 0.005, 0.05, 0.5)
_SWING = (0.0, 0.5, 3.0)
_SHOCKS = np.array(list(product(_WANDER, _TREND, _SWING)))
_TREND_LASTS, _SWING_LASTS = 0.9, 0.6
# Before any row, a trend is as likely as none, and so is a swing.
_PRIOR = np.where(_SHOCKS[:, 1] > 0, 1 / 4, 1.0) * np.where(_SHOCKS[:, 2] > 0, 1 / 2, 1.0)
# A level that moves by much more than this share in a year is believed only on evidence.
_USUAL_DRIFT = 0.3
_FREAK = 3.0  # deviations

_SEEN = np.array([1.0, 0.0, 1.0])
_UNKNOWN = 1e6
_POWER = 1.5  # variance grows with sales: by the power 1 for counts, and 2 for percentages
_LOCAL_SALES = 13  # the rows with a sale that show how large sales are at the time
_MONTH = 365 / 12
_MEMORY_DAYS, _FEWEST_MEMORY = 1095, 36
_FEWEST_FREEDOM = 2.0


@dataclass(frozen=True, eq=False)
class Outlook:
    """The level in each of the coming rows, before the season."""

    mean: Array
    covariance: Array  # of the errors that last
    noise: float  # the variance of a row about the level


def noise_of(factors: Array) -> Array:
    """How a season's factors scale the variance of the noise."""
    return np.asarray(factors**_POWER)


def outlook(
    values: Array,
    sizes: Array,
    factors: Array,
    steps: range,
    days: float,
    fitted: float = 0.0,
    sd: float | None = None,
) -> Outlook:
    """The rows `steps` after the next one.

    A row sells its size times its factor times the level. A whole one lasts `days`, and
    `fitted` numbers have been taken from these rows already. `sd` counts as one more error.
    """
    scales = sizes * factors
    used = np.flatnonzero(scales > 0)
    if not values[used].any():
        return Outlook(np.zeros(len(steps)), np.zeros((len(steps), len(steps))), 0.0)
    overall = values[used].sum() / scales.sum()
    # A business changes by the calendar, so less from one row to the next where rows are short.
    months = min(days / _MONTH, 1.0)
    # Where most rows sell nothing, that is chance, and not a level that comes and goes.
    selling = np.count_nonzero(values[used]) / len(used)
    shocks, lasts = _SHOCKS * [months, months**3, 1] * selling**2, _TREND_LASTS**months
    state, doubt, errors, spreads = _filtered(
        values / overall, scales, sizes * noise_of(factors), shocks, lasts
    )

    nearby = 0.9 * moving_mean(values / overall, scales, int(_LOCAL_SALES / selling)) + 0.1
    local = noise_of(nearby)
    scored = used[1:]  # the first only sets the level
    weights = np.exp((scored - used[-1]) / max(_MEMORY_DAYS / days, _FEWEST_MEMORY))
    squares = (weights / local[scored]) @ (errors[scored] ** 2 / spreads[scored]) * local[-1]
    count = weights.sum()
    misfit = count * np.log(squares + 1e-24) + weights @ np.log(spreads[scored])
    if sd is not None:
        squares, count = squares + (sd / overall) ** 2 / spreads[used[-1]], count + 1
    # What was fitted makes past errors look smaller than they were, and adds to future ones.
    spent = min(fitted / len(used), 0.5)
    # Less 2 gives the variance of Student's t, as the size of the errors is itself estimated.
    noises = squares / max(count * (1 - spent) - 2, min(count, _FEWEST_FREEDOM), 1.0)

    in_a_year = shocks @ np.square(_reach(int(365 / days) + 1, lasts) * [1, 1, 0]).sum(axis=0)
    drift = noises * in_a_year / (_USUAL_DRIFT * nearby[-1]) ** 2
    chances = _PRIOR / np.sqrt(1 + drift) * np.exp((misfit.min() - misfit) / 2)
    chances /= chances.sum()

    reach = _reach(steps.stop, lasts)
    ahead = reach[steps.start :]
    means = state @ ahead.T
    mean = chances @ means
    between = (means - mean).T * chances @ (means - mean)
    sized = chances * noises
    covariance = between + ahead @ np.tensordot(sized, doubt, 1) @ ahead.T
    lags = np.subtract.outer(np.array(steps), np.arange(1, steps.stop))
    for part, size in enumerate(sized @ shocks):
        effects = np.where(lags >= 0, reach[lags.clip(0), part], 0.0)
        covariance += size * effects @ effects.T
    # A falling trend must not end in a certainty that nothing will ever be sold.
    mean = np.maximum(mean, 1 / len(used) ** 1.5)
    noise = sized.sum() + spent * (sized @ spreads[used[-1]]) * bool(len(scored))
    return Outlook(mean * overall, covariance * overall**2, float(noise) * overall**2)


def _filtered(
    values: Array, scales: Array, noises: Array, shocks: Array, lasts: float
) -> tuple[Array, Array, Array, Array]:
    """Each filter's state for the next row and its covariance, and past errors and variances."""
    count = len(shocks)
    shocks = (shocks[:, :, None] * np.eye(3)).reshape(count, 9)
    state = np.tile([1.0, 0.0, 0.0], (count, 1))
    doubt = shocks / (1 - np.array([0, lasts, _SWING_LASTS]).repeat(3) ** 2)
    doubt[:, 0] = _UNKNOWN
    step = np.array([[1, 0, 0], [lasts, lasts, 0], [0, 0, _SWING_LASTS]])
    # With the covariances flat, a step of all the filters is one product.
    both, seen = np.kron(step, step), np.kron(np.eye(3), _SEEN).T
    left, right = np.divmod(np.arange(9), 3)
    errors, spreads = np.zeros((len(values), count)), np.ones((len(values), count))
    last = np.flatnonzero(scales)[-1]
    rows = zip(values.tolist(), scales.tolist(), noises.tolist(), strict=True)
    for row, (value, scale, noise) in enumerate(rows):
        if scale > 0:
            shared = doubt @ seen
            spreads[row] = spread = shared @ _SEEN + noise / scale**2
            errors[row] = error = value / scale - state @ _SEEN
            gain = shared / spread[:, None]
            if row == last and row > 2:
                # No later row bears out a freak, so it counts only as it would in a plain mean.
                usual = _FREAK * np.sqrt((errors[1:row] ** 2 / spreads[1:row]).mean(0) * spread)
                error = error.clip(-usual, usual)
                state[:, 0] += (errors[row] - error) * scale / scales.sum()
            state += gain * error[:, None]
            doubt -= gain.take(left, axis=1) * shared.take(right, axis=1)
        state, doubt = state @ step, doubt @ both + shocks
    return state, doubt.reshape(count, 3, 3), errors, spreads


def _reach(count: int, lasts: float) -> Array:
    """What a unit of level, of trend and of swing adds to the row 0, 1, 2, ... steps on."""
    steps = np.arange(count)
    trend = lasts * (1 - lasts**steps) / (1 - lasts)
    return np.stack([np.ones(count), trend, _SWING_LASTS**steps], axis=1)
