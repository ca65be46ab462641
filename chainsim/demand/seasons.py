"""Patterns that repeat in past sales, each kept only as far as it stands out from the noise."""

from dataclasses import dataclass

import numpy as np

from chainsim.core.arithmetic import Array, Indices, ratio
from chainsim.demand.distributions import special

_FADING = 0.8  # the weight of a cycle beside the one after it
_BY_CHANCE = 0.005  # how often each of two tests may see a season that is not there
_BROAD_WAVES = 3
_WAVE_HURDLE, _SPIKE_HURDLE = 1.5, 7.0  # in variances of the noise
_LEAST_FACTOR = 0.05  # where anything was sold, or that sale would imply a huge level
_WEEKS_OF_PATTERN = 52


@dataclass(frozen=True)
class Cycle:
    """A season of `places` factors. It takes `length` rows, of which `offset` precede row 0."""

    places: int
    length: float
    offset: float = 0.0

    def place_of(self, rows: Indices) -> Indices:
        turns = (rows + 0.5 + self.offset) / self.length
        return np.floor(turns * self.places).astype(np.intp) % self.places


@dataclass(frozen=True, eq=False)
class Season:
    cycle: Cycle
    factors: Array
    fitted: float  # about how many numbers were taken from the sales
    is_evident: bool

    def at(self, rows: Indices) -> Array:
        return self.factors[self.cycle.place_of(rows)]


def moving_mean(values: Array, sizes: Array, width: int) -> Array:
    """The rate over `width` rows around each, carried along its slope towards the ends."""
    window = np.convolve(np.ones(width), [1.0] if width % 2 else [0.5, 0.5])
    if len(values) <= len(window):
        return np.full(len(values), ratio(values.sum(), sizes.sum()))
    inner = ratio(np.convolve(values, window, "valid"), np.convolve(sizes, window, "valid"))
    back = min(width, len(inner) - 1)
    steps = np.arange(1, len(window) // 2 + 1) / width  # a slope over fewer rows counts less
    before = np.maximum(inner[0] + (inner[0] - inner[back]) * steps[::-1], inner[0] / 2)
    after = np.maximum(inner[-1] + (inner[-1] - inner[-1 - back]) * steps, inner[-1] / 2)
    return np.concatenate([before, inner, after])


def season_of(values: Array, sizes: Array, cycle: Cycle) -> Season:
    """Smooth waves, and the single places that stand out from those, such as Christmas."""
    count, rows = cycle.places, np.arange(len(values))
    place = cycle.place_of(rows)
    usual = moving_mean(values, sizes, count) * sizes
    weight = _FADING ** (rows[::-1] / cycle.length) * usual
    ratios, mass = ratio(values, usual), np.bincount(place, weight, count)
    own = np.where(mass > 0, ratio(np.bincount(place, weight * ratios, count), mass), 1.0)
    # The variance of each place's mean, for a variance of 1 in a row.
    unsure = np.where(mass > 0, ratio(np.bincount(place, weight**2, count), mass**2), 1.0)
    freedom = int(np.count_nonzero(weight)) - count
    if freedom >= count / 2:
        errors = (ratios - own[place]) * np.sqrt(weight)
        noise = float(ratio(errors @ errors, mass @ (1 - unsure)))
        memory = float(np.clip(ratio(errors[1:] @ errors[:-1], errors @ errors), 0, 0.9))
    else:  # too few places have been seen twice
        noise, memory, freedom = float(np.square(np.diff(own)).mean() / 2), 0.0, 0

    waves = np.fft.rfft(own - own.mean())[1:]
    turn = np.cos(2 * np.pi * np.arange(1, len(waves) + 1) / count)
    # Noise that lasts makes broad waves of its own.
    by_chance = noise * unsure.sum() * (1 - memory**2) / (1 - 2 * memory * turn + memory**2)
    strength = np.abs(waves) ** 2 / np.maximum(by_chance, 1e-24)
    kept = _beyond(strength, _WAVE_HURDLE)
    smooth = np.maximum(own.mean() + np.fft.irfft(np.append(0, kept * waves), count), 0.0)
    spread = noise * unsure * ratio((smooth + own) / 2, np.sqrt(np.square(own).mean())) ** 2
    # Squared, so that a place which clears the hurdle well keeps nearly all of its departure.
    spikes = _beyond(((own - smooth) ** 2 / np.maximum(spread, 1e-24)) ** 2, _SPIKE_HURDLE**2)
    factors = np.maximum(smooth + spikes * (own - smooth), _LEAST_FACTOR * (own > 0))
    is_evident = freedom > 0 and any(
        special().fdtrc(2 * len(x), freedom, x.mean()) < _BY_CHANCE
        for x in (strength[:_BROAD_WAVES], strength)
    )
    fitted = min(2 * np.sqrt(kept).sum() + spikes.sum(), count - 1)
    return Season(cycle, ratio(factors, factors.mean()), fitted, is_evident)


def _beyond(strength: Array, hurdle: float) -> Array:
    """The part of an effect to keep, given its square over the variance of its noise."""
    return 1 - hurdle / np.maximum(strength, hurdle)


def week_pattern(days: Array) -> Array:
    """Seven factors with a mean of 1, from the weekday of the first day. One with no sales is 0."""
    recent = np.arange(len(days))[-7 * _WEEKS_OF_PATTERN :]
    sold, weekday = days[recent], recent % 7
    if not sold.any():
        return np.ones(7)
    seen = np.bincount(weekday, minlength=7)
    means = ratio(np.bincount(weekday, sold, 7), seen)
    trades = means > 0
    flat = means[trades].mean()
    kept = 0.0
    if (freedom := (seen[trades] - 1).sum()) > 0:
        noise = np.square(sold - means[weekday]).sum() / freedom
        between = seen[trades] @ np.square(means[trades] - flat) / max(trades.sum() - 1, 1)
        kept = float(_beyond(np.asarray(between / max(noise, 1e-24 * flat**2)), 1.0))
    factors = np.where(trades, flat + kept * (means - flat), flat * (seen == 0))
    return np.asarray(factors / factors.mean())
