"""The look that all figures share, and the way to make a chart.

The colours are Okabe and Ito's, which colour-blind readers can tell apart. Hot is also lighter than cold, and series
also differ in dash, marker or hatch, so that a grey print loses nothing.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache, wraps
from typing import Any, ParamSpec

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis, XAxis
from matplotlib.container import Container
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator

from hxreport.network.design import OPTION_NAMES, Integration
from hxreport.report.drawing import Drawing
from hxreport.report.drawing.recorder import record
from hxreport.report.figures.margins import Margins
from hxreport.report.fonts import text_width

P = ParamSpec("P")

HOT, COLD, GREEN, ORANGE, SKY, PURPLE = "#D55E00", "#005A96", "#009E73", "#E69F00", "#56B4E9", "#CC79A7"
INK, MUTED, GREY, RULE, PALE, WHITE = "#1F2933", "#5F6B76", "#A3ABB3", "#DDE1E5", "#F3F5F7", "#FFFFFF"
SERIES = (COLD, ORANGE, GREEN, PURPLE, SKY, HOT, INK)
DASHES: tuple[Any, ...] = ("-", (0, (5, 2)), (0, (1, 1.5)), (0, (6, 1.5, 1, 1.5)))
MARKERS = ("o", "s", "^", "D", "v", "P", "X")

WIDTH = 480.0  # pt: the text width of a portrait page
PORTRAIT, LANDSCAPE = (WIDTH, 620.0), (712.0, 462.0)  # the largest figures that fit both A4 and Letter
LARGE = (1110.0, 664.0)  # the largest that fits both A3 and Tabloid, in landscape
TALL = (712.0, 1060.0)  # and upright
SMALLEST_TEXT = 7.0  # pt
_TICK_GAP = 4.0  # pt between labels
_LEGEND_ENTRY, _LEGEND_ROW = 31.0, 11.0  # pt: an entry's width without its text, and a row's height

_SETTINGS: dict[Any, Any] = {
    "font.size": 8,
    "text.parse_math": False,
    "text.color": INK,
    "axes.titlesize": 8.5,
    "axes.titleweight": "bold",
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.labelcolor": INK,
    "axes.edgecolor": MUTED,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": f"cycler(color={list(SERIES)})",
    "grid.color": RULE,
    "grid.linewidth": 0.4,
    "lines.linewidth": 1.4,
    "lines.markersize": 4.5,
    "hatch.linewidth": 0.5,
    "legend.frameon": False,
    "legend.fontsize": 7.5,
    **{f"{axis}tick.{key}": value for axis in "xy" for key, value in (("labelsize", 7.5), ("color", MUTED))},
    **{f"{axis}tick.major.{key}": value for axis in "xy" for key, value in (("size", 2.5), ("width", 0.6))},
}


def chart(build: Callable[P, Figure]) -> Callable[P, Drawing]:
    """Turn a function that builds a matplotlib figure, with `panels`, into one that returns its drawing."""

    @wraps(build)
    def draw(*args: P.args, **kwargs: P.kwargs) -> Drawing:
        with _house_style():
            return record(build(*args, **kwargs))

    return draw


def panels(rows: int = 1, columns: int = 1, *, height: float = 200.0, **options: Any) -> tuple[Figure, list[Axes]]:
    """A figure as wide as the text and `height` points high, with its axes in reading order."""
    figure = Figure(figsize=(WIDTH / 72, height / 72), dpi=72, layout=Margins())
    axes = list(figure.subplots(rows, columns, squeeze=False, **options).flat)
    for panel in axes:
        panel.xaxis.set_major_locator(_Ticks(6 if columns == 1 else 5))
        panel.yaxis.set_major_locator(_Ticks(6))
        for axis in (panel.xaxis, panel.yaxis):
            axis.set_major_formatter(FuncFormatter(lambda value, _: _tick_text(value)))
    return figure, axes


def legend_below(figure: Figure, handles: Sequence[Artist | Container]) -> None:
    """A legend under the panels, in as many columns as fit. The figure grows by its height."""
    labels = [str(handle.get_label()) for handle in handles]
    widths = [text_width(label, _SETTINGS["legend.fontsize"]) + _LEGEND_ENTRY for label in labels]
    fits = (n for n in range(len(labels), 1, -1) if sum(map(max, np.array_split(widths, n))) <= WIDTH - 10)
    columns = next(fits, 1)
    figure.set_figheight(figure.get_figheight() + _LEGEND_ROW * math.ceil(len(labels) / columns) / 72)
    artists: Any = handles  # matplotlib takes bar containers too, though its types do not say so
    figure.legend(artists, labels, loc="outside lower center", ncols=columns, columnspacing=1.2, borderaxespad=0)


def line_style(index: int) -> dict[str, Any]:
    """The colour and dash of the `index`th series."""
    return {"color": SERIES[index % len(SERIES)], "linestyle": DASHES[index % len(DASHES)]}


def route_style(kind: Integration) -> dict[str, Any]:
    """The colour, dash and marker of a way to join the plants, which are the same in every chart."""
    index = list(OPTION_NAMES).index(kind)
    return {"marker": MARKERS[index], **(line_style(index - 1) if index else {"color": INK})}


@contextmanager
def _house_style() -> Iterator[None]:
    with matplotlib.style.context(["default", _SETTINGS]):
        yield


def _tick_text(value: float) -> str:
    return f"{round(value, 9) + 0.0:,.10g}".replace("-", "−")


class _Ticks(Locator):
    """Round numbers, as many up to `most` as have room for their labels."""

    def __init__(self, most: int) -> None:
        self.most = most

    def __call__(self) -> Sequence[float]:
        assert isinstance(self.axis, Axis)
        box, across = self.axis.axes.bbox, isinstance(self.axis, XAxis)
        low, high = sorted(self.axis.get_view_interval())
        return _round_ticks(low, high, self.most, box.width if across else box.height, across)


@lru_cache(maxsize=256)
def _round_ticks(low: float, high: float, most: int, length: float, across: bool) -> Sequence[float]:
    size = _SETTINGS["xtick.labelsize"]
    for count in range(most, 0, -1):
        ticks = list(MaxNLocator(count, steps=[1, 2, 2.5, 5, 10], min_n_ticks=1).tick_values(low, high))
        needed = max(text_width(_tick_text(tick), size) for tick in ticks) if across else size
        if len(ticks) < 2 or (ticks[1] - ticks[0]) * length >= (needed + _TICK_GAP) * (high - low):
            break
    return [tick for tick in ticks if low - 1e-9 * (high - low) <= tick <= high + 1e-9 * (high - low)]
