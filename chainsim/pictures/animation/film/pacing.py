"""Which moments of a run become frames."""

import numpy as np

FRAMES = 240
MOST_FRAMES = 2000
FRAME_MILLISECONDS = 80
_MOST_STEPS = 8  # frames for one period


def moments(periods: int, frames: int) -> list[float]:
    """At most `frames` times: several in each period, or else periods evenly spread."""
    if periods > frames:
        return [float(round(time)) for time in np.linspace(1, periods, frames)]
    steps = min(frames // periods, _MOST_STEPS)
    return [0.5 + (frame + 0.5) / steps for frame in range(periods * steps)]


def notes(periods: int, times: list[float]) -> list[str]:
    if len(times) >= periods:
        return []
    return [f"The {periods:,} periods are thinned to {len(times):,} frames; `frames` sets that."]
