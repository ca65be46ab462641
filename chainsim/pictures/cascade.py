"""The cascade of defaults, drawn on the network."""

from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch

from chainsim.analysis.contagion import Contagion
from chainsim.core.numerals import counted, percent
from chainsim.network.loading import network_of
from chainsim.network.network import Network
from chainsim.pictures import style
from chainsim.pictures.cascade_sums import plot_sums
from chainsim.pictures.layout import positions
from chainsim.results.labels import first_day
from chainsim.system.files import PathLike

_MOST_LABELLED = 14  # rows or columns
_MOST_NAMED = 20  # in a larger network
_MOST_DRAWN = 3_000  # firms
_MOST_IN_GROUPS = 100
_MOST_ARROWS = 200
_GOODS = "#BBBBBB"
_BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1}


class Look(NamedTuple):
    label: str
    marker: str
    colour: str


_OUTSIDER = Look("Supplier or customer", "s", style.GREY)
_LOOKS = {
    None: Look("No default", "o", style.BLUE),
    "contagion": Look("Default by contagion", "X", style.RED),
    "trade": Look("Default by lost trade", "v", style.PURPLE),
    "own": Look("Own default", "D", style.ORANGE),
}


def plot_cascade(found: Contagion, path: PathLike | None) -> Figure:
    network = network_of(found.scenario)
    has_groups = any(firm.group for firm in network.firms.values())
    if len(network.firms) > (_MOST_IN_GROUPS if has_groups else _MOST_DRAWN):
        causes = {x: (y.label, y.colour) for x, y in _LOOKS.items() if x}
        return plot_sums(found, network, causes, path)
    place = positions(network)
    columns = max(x for x, _ in place.values()) + 1
    rows = 2 * max(y for _, y in place.values()) + 1
    is_roomy = max(columns, rows) <= _MOST_LABELLED
    with style.drawing(
        path, min(max((1.6 if is_roomy else 2.2) * columns, 9.5), 22), min(2 + 1.2 * rows, 16)
    ) as figure:
        axes = figure.subplots()
        size = 17 if is_roomy else max(2, min(8, 500 / rows))
        has_arrows = _draw_links(axes, network, place, size, is_roomy)
        looks = {x: _LOOKS[found.firms[x].cause] if x in found.firms else _OUTSIDER for x in place}
        for look in dict.fromkeys(looks.values()):
            spots = zip(*(place[name] for name in place if looks[name] is look), strict=True)
            axes.plot(*spots, linestyle="", marker=look.marker, color=look.colour, markersize=size)
        _draw_blame(axes, found, place, size)
        if is_roomy:
            _draw_labels(axes, found, network, place)
        else:
            _name_the_first(axes, found, network, place)
        axes.set(xlim=(-0.5, columns - 0.5 * is_roomy), ylim=(-rows / 2 - 0.2, rows / 2))
        axes.axis("off")
        key = _legend(set(looks.values()), network, has_arrows)
        figure.legend(handles=key, loc="outside lower center", ncols=4)
        figure.suptitle(
            f"Defaults in replication {found.replication}"
            + f", and their chance over {counted(found.replications, 'replication')}" * is_roomy
        )
    return figure


def _draw_links(
    axes: Axes, network: Network, place: dict[str, Any], size: float, is_roomy: bool
) -> bool:
    """Goods flow rightwards, except in a loop. Returns whether arrows show the way there."""
    looped = [link for link in network.links if link.in_loop]
    has_arrows = is_roomy and 0 < len(looped) <= _MOST_ARROWS
    width = 1.2 if is_roomy else 0.3
    plain = [x for x in network.links if not (has_arrows and x.in_loop)]
    segments = [(place[link.seller], place[link.buyer]) for link in plain]
    axes.add_collection(LineCollection(segments, colors=_GOODS, linewidths=width, zorder=1))
    for link in looped if has_arrows else ():
        _draw_arrow(axes, place[link.seller], place[link.buyer], size, style.GREY, width, 0.1)
    return has_arrows


def _draw_arrow(
    axes: Axes, start: Any, end: Any, size: float, colour: str, width: float, bow: float
) -> None:
    arrow = FancyArrowPatch(
        start,
        end,
        arrowstyle="-|>",
        connectionstyle=f"arc3,rad={bow}",
        mutation_scale=size,
        shrinkA=size * 0.7,
        shrinkB=size * 0.7,
        color=colour,
        linewidth=width,
    )
    axes.add_patch(arrow)


def _draw_blame(axes: Axes, found: Contagion, place: dict[str, Any], size: float) -> None:
    for name, risk in found.firms.items():
        if risk.caused_by:
            _draw_arrow(axes, place[risk.caused_by], place[name], size, style.RED, size / 9, 0.25)


def _at(period: int, network: Network, undated: str = "in period") -> str:
    day = first_day(period, network.calendar)
    return f"on {day}" if day else f"{undated} {period}"


def _fall(network: Network) -> str:
    return "default" if network.grace else "overdue"


def _draw_labels(axes: Axes, found: Contagion, network: Network, place: dict[str, Any]) -> None:
    for name, spot in place.items():
        lines = [style.shortened(name, 18)]
        if (shock := network.parties[name].shocks.first) is not None:
            lines.append(f"shock {_at(shock, network)}")
        if risk := found.firms.get(name):
            if risk.first_overdue:
                lines.append(f"{_fall(network)} {_at(risk.first_overdue, network)}")
            lines.append(f"chance {percent(risk.default_probability.mean)}")
            if failing := risk.bankruptcy_probability.mean:
                lines.append(f"bankruptcy {percent(failing)}")
        text = "\n".join(lines)
        axes.annotate(
            text,
            spot,
            (0, -14),
            textcoords="offset points",
            ha="center",
            va="top",
            fontsize=8.5,
            bbox=_BACKING,
        )


def _name_the_first(axes: Axes, found: Contagion, network: Network, place: dict[str, Any]) -> None:
    """Where there is no room for all, name those that were hit and those that fell first."""
    fallen = sorted((x.first_overdue, name) for name, x in found.firms.items() if x.first_overdue)
    notes = {
        name: f"{_fall(network)} {_at(period, network, 'in')}"
        for period, name in fallen[:_MOST_NAMED]
    }
    notes |= {
        hit.party: f"shock {_at(hit.start, network, 'in')}"
        for hit in network.timetable[:_MOST_NAMED]
    }
    line = (2 * max(y for _, y in place.values()) + 1) / 70  # the rows that a label takes up
    taken: list[tuple[float, float]] = []
    for name, note in notes.items():
        x, y = place[name]
        if all(x != column or abs(y - row) >= line for column, row in taken):
            taken.append((x, y))
            text = f"{style.shortened(name, 18)}: {note}"
            axes.annotate(
                text,
                (x, y),
                (7, 0),
                textcoords="offset points",
                va="center",
                fontsize=8,
                bbox=_BACKING,
            )


def _legend(used: set[Look], network: Network, has_arrows: bool) -> list[Line2D]:
    has_loops = any(link.in_loop for link in network.links)
    but = " or by the arrow" if has_arrows else ", except in loops" * has_loops
    looks = [look for look in (_OUTSIDER, *_LOOKS.values()) if look in used]
    return [
        *(
            Line2D([], [], ls="", marker=x.marker, color=x.colour, ms=9, label=x.label)
            for x in looks
        ),
        Line2D([], [], color=_GOODS, label=f"Goods, left to right{but}"),
        Line2D([], [], color=style.RED, marker="<", label="Failed to pay"),
    ]
