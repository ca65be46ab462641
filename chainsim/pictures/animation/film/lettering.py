"""Text that fits its place."""

from bisect import bisect_right
from functools import lru_cache

from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties

BACKING = {"facecolor": "white", "linewidth": 0, "pad": 0.4}  # for text that a line may cross
_SUFFIXES = ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "K"))


@lru_cache(maxsize=1024)
def fitted(text: str, width: float, size: float, bold: bool = False) -> str:
    """The text, cut short if it is wider than `width` hundredths of an inch."""
    font = FontProperties(size=size, weight="bold" if bold else "normal")
    ruler: RendererBase = RendererAgg(1, 1, 100)  # type: ignore[no-untyped-call]

    def measure(part: str) -> float:
        return float(ruler.get_text_width_height_descent(part, font, ismath=False)[0])

    if measure(text) <= width:
        return text
    kept = bisect_right(range(1, len(text)), width, key=lambda x: measure(f"{text[:x]}…"))
    return f"{text[:kept]}…"


def brief(value: float) -> str:
    """A number in about five characters."""
    size = abs(value)
    if size < 1e-9:
        return "0"
    if size >= 1e15 or size < 1:
        return f"{value:.2g}"
    for unit, suffix in _SUFFIXES:
        if size >= unit * 0.9995:
            return f"{value / unit:.3g}{suffix}"
    return f"{value:.0f}" if size >= 100 else f"{value:.1f}"


def tick(value: float, _position: object = None) -> str:
    return brief(value) if abs(value) >= 1e4 else f"{round(value, 9) + 0.0:,.6g}"
