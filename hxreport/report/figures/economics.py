"""The charts of the decision and of its sensitivity."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hxreport.costs.results import ApproachSweep, Option
from hxreport.decision.results import Sweep, Tornado
from hxreport.decision.steps import Ladder, StepKind
from hxreport.network.design import OPTION_NAMES, Integration
from hxreport.report.figures.style import (
    COLD,
    DASHES,
    GREEN,
    GREY,
    HOT,
    INK,
    MUTED,
    ORANGE,
    WHITE,
    chart,
    legend_below,
    panels,
    route_style,
)
from hxreport.report.fonts import shortened
from hxreport.report.quantities import DELTA_T, MONEY_PER_YEAR, Quantity, Units

SHOWN_FACTORS = (2.0, 20.0)  # the least and the most of a sweep that is drawn, in multiples of the present value
SHOWN_COST = 1.6  # of the least annual cost: a ΔTmin beyond it is not drawn


def _money_axis(values: Sequence[float], name: str, units: Units) -> tuple[float, str]:
    """A divisor that keeps the ticks short, and the axis title that names it."""
    largest = max(map(abs, values))
    divisor, word = (1e6, "million ") if largest >= 2e6 else (1e3, "thousand ") if largest >= 5e3 else (1.0, "")
    return divisor, f"{name} ({word}{units.unit(MONEY_PER_YEAR)})"


def _categories(axes: Axes, labels: Sequence[str]) -> None:
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.45, -0.55)
    axes.tick_params(axis="y", length=0, labelcolor=INK, labelsize=8)
    axes.grid(axis="y", visible=False)


@chart
def options_chart(
    options: Sequence[Option], ranges: Sequence[tuple[float, float]], chosen: Option, units: Units
) -> Figure:
    """The annual cost of each option, and what it saves against the first with the likely range of that."""
    figure, (left, right) = panels(1, 2, height=62 + 19 * len(options), sharey=True)
    costs = [option.costs for option in options]
    divisor, title = _money_axis([each.annualized for each in costs], "Annual cost", units)
    operating = [each.operating / divisor for each in costs]
    charge, rows = [each.capital_charge / divisor for each in costs], range(len(options))
    left.barh(rows, operating, 0.6, color=ORANGE, label="Operating")
    left.barh(rows, charge, 0.6, operating, color=COLD, label="Capital charge")
    left.set_xlabel(title)
    left.legend(ncols=2, loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0.1, borderpad=0.1)
    _categories(left, [option.name for option in options])

    savings = np.array([costs[0].annualized - each.annualized for each in costs])
    divisor, title = _money_axis(np.ravel(ranges).tolist(), "Net saving", units)
    right.barh(rows, savings / divisor, 0.6, color=[GREEN if option is chosen else GREY for option in options])
    lows, highs = np.array(ranges[1:]).T / divisor
    bars = {"xerr": (highs - lows) / 2, "fmt": "none", "ecolor": INK, "elinewidth": 0.8, "capsize": 2.5}
    right.errorbar((lows + highs) / 2, rows[1:], label="Nine draws in ten", **bars)
    right.axvline(0, color=INK, linewidth=0.8)
    right.use_sticky_edges = False
    right.set_xlabel(title)
    right.legend(loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0.1, borderpad=0.1)
    right.tick_params(axis="y", length=0)
    right.grid(axis="y", visible=False)
    return figure


@chart
def ladder_chart(ladder: Ladder, titles: Mapping[StepKind, str], units: Units) -> Figure:
    """A waterfall from the baseline's annual cost. A step that is not taken shows what it would add."""
    assert ladder.baseline
    level = ladder.baseline.costs.annualized
    bars = [(ladder.baseline.name, 0.0, level, COLD)]
    for step in ladder.steps:
        if step.returns:
            name = titles[step.kind] + ("" if step.taken else " (not taken)")
            bars.append((name, level, -step.returns.annual_saving, GREEN if step.taken else GREY))
            level -= step.returns.annual_saving * step.taken
    names, starts, lengths, colours = zip(*bars, ("Recommended", 0.0, level, COLD), strict=True)
    figure, (axes,) = panels(height=40 + 17 * len(names))
    divisor, title = _money_axis(lengths, "Annual cost", units)
    axes.barh(range(len(names)), np.array(lengths) / divisor, 0.6, np.array(starts) / divisor, color=colours)
    axes.use_sticky_edges = False
    axes.set(xlabel=title, xlim=(min(level / divisor, 0.0), None))
    _categories(axes, names)
    return figure


@chart
def sweeps_chart(
    sweeps: Sequence[tuple[Sweep, str, Quantity]], names: Mapping[Integration, str], units: Units
) -> Figure:
    """What each way of joining the plants saves as a parameter changes; one panel for each (sweep, name, quantity)."""
    figure, all_axes = panels(1, len(sweeps), height=190)
    for axes, (sweep, name, quantity) in zip(all_axes, sweeps, strict=True):
        telling = (c for c in sweep.crossings if c.changes_best or "none" in (c.cheaper_below, c.cheaper_above))
        near = [crossing.factor for crossing in telling if crossing.factor < SHOWN_FACTORS[1]]
        end = max([SHOWN_FACTORS[0], *(1.15 * factor for factor in near)])
        factors = np.array([*(factor for factor in sweep.factors if factor < end), end])
        alone = np.array(sweep.annualized["none"])
        savings = {kind: np.interp(factors, sweep.factors, alone - costs) for kind, costs in sweep.annualized.items()}
        divisor, title = _money_axis(np.ravel(list(savings.values())).tolist(), "Net saving", units)
        for kind in OPTION_NAMES:
            if kind in savings:
                style: dict[str, Any] = route_style(kind) | {"marker": "", "linewidth": 0.8 if kind == "none" else None}
                along = units.value(factors * sweep.present, quantity)
                axes.plot(along, savings[kind] / divisor, label=names[kind], **style)
        axes.axvline(units.value(sweep.present, quantity), color=MUTED, linewidth=0.8, linestyle=":", label="Present")
        axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
        axes.set(xlabel=units.label(name, quantity), ylabel=title, xlim=(0, None))
    handles, labels = all_axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside upper center", ncols=len(labels))
    return figure


@chart
def tornado_chart(tornado: Tornado, name: str, units: Units) -> Figure:
    figure, (axes,) = panels(height=58 + 17 * len(tornado.swings))
    results = np.array([swing.results for swing in tornado.swings])
    divisor, title = _money_axis(results.ravel().tolist(), name, units)
    rows, centre = np.arange(len(results)), tornado.centre / divisor
    offsets = 0.15 * (np.prod(results - tornado.centre, axis=1) > 0)  # two bars on one side share the row
    for column, (label, colour) in enumerate((("Lower value", ORANGE), ("Higher value", COLD))):
        lengths = results[:, column] / divisor - centre
        axes.barh(rows + offsets * (2 * column - 1), lengths, 0.6 - 2 * offsets, centre, color=colour, label=label)
    axes.axvline(centre, color=INK, linewidth=0.8)
    axes.use_sticky_edges = False
    axes.set_xlabel(title)
    changes = (
        " to ".join(f"{factor - 1:+.0%}" if factor != 1 else "0" for factor in s.factors) for s in tornado.swings
    )
    labels = [f"{swing.parameter}, {change}" for swing, change in zip(tornado.swings, changes, strict=True)]
    _categories(axes, [label.replace("-", "−") for label in labels])
    figure.legend(loc="outside upper right", ncols=2)
    return figure


@chart
def approach_chart(sweeps: Sequence[ApproachSweep], units: Units) -> Figure:
    """The annual cost and its two parts against ΔTmin, in a panel for each plant."""
    figure, all_axes = panels(1, len(sweeps), height=150)
    parts = (
        ("Annual cost", "annualized", INK),
        ("Operating", "operating", ORANGE),
        ("Capital charge", "capital_charge", COLD),
    )
    handles = {}
    for axes, sweep in zip(all_axes, sweeps, strict=True):
        best, marked = sweep.best, [point.dt_min for point in (sweep.best, sweep.present) if point]
        fair = [point.dt_min for point in sweep.points if point.annualized <= SHOWN_COST * best.annualized]
        points = [point for point in sweep.points if point.dt_min <= max([*fair, *marked, sweep.points[4].dt_min])]
        divisor, title = _money_axis([point.annualized for point in points], "Cost", units)
        along = [units.value(point.dt_min, DELTA_T) for point in points]
        for (name, key, colour), dash in zip(parts, DASHES, strict=False):
            costs = [getattr(point, key) / divisor for point in points]
            (handles[name],) = axes.plot(along, costs, color=colour, linestyle=dash, label=name)
        for name, point, marker, face, size in (
            ("Present", sweep.present, "o", WHITE, 6.5),
            ("Best", best, "D", HOT, 4),
        ):
            if point:
                place = units.value(point.dt_min, DELTA_T), point.annualized / divisor
                (handles[name],) = axes.plot(*place, marker, color=INK, mfc=face, ms=size, mew=0.7, label=name)
        axes.set(title=shortened(sweep.plant, 110, 8.5, True), xlabel=units.label("ΔTmin", DELTA_T), ylabel=title)
        axes.set(xlim=(0, None), ylim=(0, None))
    legend_below(figure, list(handles.values()))
    return figure
