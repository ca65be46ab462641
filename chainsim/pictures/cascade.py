"""The cascade of defaults, drawn on the network."""

from collections import defaultdict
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
from chainsim.pictures.layout import Places, columns_of, heading_of, positions, spread
from chainsim.results.labels import first_day
from chainsim.system.files import PathLike

_MOST_LABELLED = 14  # rows or columns
_MOST_NAMED = 20  # in a larger network
_MOST_DRAWN = 3_000  # firms
_MOST_IN_GROUPS = 100
_MOST_ARROWS = 200
_LARGE = 17.0  # points
_GOODS = "#BBBBBB"
_BACKING = style.BACKING | {"alpha": 0.8, "pad": 1}


class Look(NamedTuple):
    label: str
    glyph: style.Glyph
    fill: Any = "full"  # how much of it

    def keywords(self) -> dict[str, Any]:
        marker, fill, edge = self.glyph
        return {"marker": marker, "mfc": fill, "mec": edge, "fillstyle": self.fill, "ls": ""}


def _default(label: str, fill: str, edge: str, part: str = "full") -> Look:
    """Every default has the same shape. Its colour and filling tell the cause."""
    return Look(label, style.IN_DEFAULT._replace(fill=fill, edge=edge), part)


_OUTSIDER = Look("Supplier or customer", style.OUTSIDER)
_BANKRUPT = Look("Bankrupt", style.BANKRUPT)
_LOOKS = {
    None: Look("No default", style.SOUND),
    "contagion": _default("Default by contagion", style.RED, style.RED),
    "trade": _default("Default by lost trade", style.PURPLE, style.PURPLE, "left"),
    "own": _default("Own default", "white", style.ORANGE),
}


def plot_cascade(found: Contagion, path: PathLike | None) -> Figure:
    network = network_of(found.scenario)
    has_groups = any(firm.group for firm in network.firms.values())
    if len(network.firms) > (_MOST_IN_GROUPS if has_groups else _MOST_DRAWN):
        causes = {x: (y.label, y.glyph.edge) for x, y in _LOOKS.items() if x}
        return plot_sums(found, network, causes, path)
    place, rooms = spread(positions(network))
    columns = max(x for x, _ in place.values()) + 1
    rows = 2 * max(y for _, y in place.values()) + 1
    is_roomy = max(columns, rows) <= _MOST_LABELLED
    width = min(max((1.6 if is_roomy else 2.2) * columns, 9.5), 22)
    height = min(2 + 1.2 * rows if is_roomy else max(2 + 0.12 * rows, 7), 16)
    with style.drawing(path, width, height) as figure:
        axes = figure.subplots()
        size = _LARGE if is_roomy else max(2, min(8, 500 / rows))
        key = _draw_links(axes, network, place, size, is_roomy)
        # Beside a tall tier, a party that stands nearly alone still has room for its label.
        has_width = columns <= _MOST_LABELLED
        labelled = [x for x in place if is_roomy or (has_width and rooms[x] * height > 1.2 * rows)]
        looks = {name: _look_of(name, found, network) for name in place}
        _draw_parties(axes, place, looks, dict.fromkeys(labelled, _LARGE), size)
        _draw_labels(axes, found, network, {x: place[x] for x in labelled})
        key += _draw_blame(axes, found, place, size)
        if not is_roomy:
            others = {x: spot for x, spot in place.items() if x not in labelled}
            _name_the_first(axes, found, network, others, rows * 0.2 / height)
            for names in columns_of(others) if has_width else ():
                top = place[names[0]][0], rows / 2 + 0.01 * rows
                axes.text(*top, heading_of(network, names), ha="center", color=style.GREY)
        margin = 0.0 if is_roomy else 0.04 * rows
        axes.set_xlim(-0.5, columns - (0.5 if is_roomy else 0.25))
        axes.set_ylim(-rows / 2 - 0.2, rows / 2 + margin)
        axes.axis("off")
        used = [x for x in (_OUTSIDER, *_LOOKS.values(), _BANKRUPT) if x in looks.values()]
        key[:0] = [Line2D([], [], ms=9, mew=1.4, label=x.label, **x.keywords()) for x in used]
        figure.legend(handles=key, loc="outside lower center", ncols=5 if len(key) == 5 else 4)
        has_chances = any(x in found.firms for x in labelled)
        figure.suptitle(
            f"Defaults in replication {found.replication}"
            + f", and their chance over {counted(found.replications, 'replication')}" * has_chances
        )
    return figure


def _look_of(name: str, found: Contagion, network: Network) -> Look:
    risk, fails_at = found.firms.get(name), network.parties[name].shocks.fails_at
    if risk and risk.cause:
        return _LOOKS[risk.cause]
    if fails_at is not None and fails_at <= network.periods:
        return _BANKRUPT
    return _LOOKS[None] if risk else _OUTSIDER


def _draw_parties(
    axes: Axes, place: Places, looks: dict[str, Look], sizes: dict[str, float], usual: float
) -> None:
    alike = defaultdict(list)
    for name, spot in place.items():
        alike[looks[name], sizes.get(name, usual)].append(spot)
    for (look, size), spots in alike.items():
        edge = min(size / 7, 1.8)
        axes.plot(*zip(*spots, strict=True), ms=size, mew=edge, mfcalt="white", **look.keywords())


def _draw_links(
    axes: Axes, network: Network, place: Places, size: float, is_roomy: bool
) -> list[Line2D]:
    """Goods flow rightwards, except in a loop. Returns the key to what it drew."""
    looped = [link for link in network.links if link.in_loop]
    has_arrows = is_roomy and 0 < len(looped) <= _MOST_ARROWS
    width = 1.2 if is_roomy else 0.3
    but = " or by the arrow" if has_arrows else ", except in loops" * bool(looped)
    plain = [(x.seller, x.buyer) for x in network.links if not (has_arrows and x.in_loop)]
    debts = [(x.creditor, x.debtor) for x in network.debts if x.creditor is not None]
    key = []
    for pairs, dashes, label in (plain, "-", f"Goods, left to right{but}"), (debts, ":", "A debt"):
        segments = [(place[x], place[y]) for x, y in pairs]
        axes.add_collection(LineCollection(segments, colors=_GOODS, lw=width, ls=dashes, zorder=1))
        if pairs or (has_arrows and pairs is plain):
            key.append(Line2D([], [], color=_GOODS, ls=dashes, label=label))
    for link in looped if has_arrows else ():
        _draw_arrow(axes, place[link.seller], place[link.buyer], size, style.GREY, width, 0.1)
    return key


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


def _draw_blame(axes: Axes, found: Contagion, place: Places, size: float) -> list[Line2D]:
    blamed = {name: risk.caused_by for name, risk in found.firms.items() if risk.caused_by}
    for name, debtor in blamed.items():
        _draw_arrow(axes, place[debtor], place[name], size, style.RED, size / 9, 0.25)
    return [Line2D([], [], color=style.RED, label="Failed to pay, by the arrow")] if blamed else []


def _at(period: int, network: Network) -> str:
    day = first_day(period, network.calendar)
    return f"on {day}" if day else f"in period {period}"


def _fall(network: Network) -> str:
    return "default" if network.grace else "overdue"


def _draw_labels(axes: Axes, found: Contagion, network: Network, place: Places) -> None:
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


def _name_the_first(
    axes: Axes, found: Contagion, network: Network, place: Places, line: float
) -> None:
    """Name those that were hit and those that fell first. A label takes up `line` rows."""
    fallen = sorted((x.first_overdue, name) for name, x in found.firms.items() if x.first_overdue)
    notes = {
        name: f"{_fall(network)} {_at(period, network)}" for period, name in fallen[:_MOST_NAMED]
    }
    notes |= {x.party: f"shock {_at(x.start, network)}" for x in network.timetable[:_MOST_NAMED]}
    taken: list[tuple[float, float]] = []
    for name, note in notes.items():
        if name not in place:
            continue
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
