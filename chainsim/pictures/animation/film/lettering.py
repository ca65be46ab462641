"""Text that fits its place."""

from bisect import bisect_right
from functools import lru_cache

from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.font_manager import FontProperties

from chainsim.pictures.style import shortened
from chainsim.pictures.ticks import SUFFIXES


def width_of(text: str, size: float, bold: bool = False) -> float:
    """In hundredths of an inch."""
    font = FontProperties(size=size, weight="bold" if bold else "normal")
    ruler: RendererBase = RendererAgg(1, 1, 100)  # type: ignore[no-untyped-call]
    return float(ruler.get_text_width_height_descent(text, font, ismath=False)[0])


@lru_cache(maxsize=1024)
def fitted(text: str, width: float, size: float, bold: bool = False, is_name: bool = True) -> str:
    """The text, cut if it is wider than `width`: a name in the middle, a sentence at the end."""

    def cut(kept: int) -> str:
        return shortened(text, kept + 1) if is_name else f"{text[:kept]}…"

    if width_of(text, size, bold) <= width:
        return text
    lengths = range(1, len(text) - 1)
    return cut(bisect_right(lengths, width, key=lambda x: width_of(cut(x), size, bold)))


def brief(value: float) -> str:
    """A number in about five characters."""
    size = abs(value)
    if size < 1e-9:
        return "0"
    if size >= 1e15 or size < 1:
        return f"{value:.2g}"
    for unit, suffix in SUFFIXES:
        if size >= unit * 0.9995:
            return f"{value / unit:.3g}{suffix}"
    return f"{value:.0f}" if size >= 100 else f"{value:.1f}"
