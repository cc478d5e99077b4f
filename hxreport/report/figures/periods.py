"""Targets period by period, a batch schedule, and the level of each heat store."""

from collections.abc import Sequence
from itertools import accumulate, groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from hxreport.case import Case
from hxreport.costs.results import Store
from hxreport.report.figures.style import COLD, HOT, INK, WHITE, WIDTH, chart, legend_below, line_style, panels
from hxreport.report.fonts import shortened, text_width
from hxreport.report.quantities import ENERGY, HEAT, TEMPERATURE, Units
from hxreport.targets.periods import PeriodTargets

BAR = 0.38  # of the space between periods
ROW, MOST_ROWS = 12.5, 40  # pt for each stream of a schedule; those with the most heat are drawn
LABEL = 7.0  # pt


@chart
def period_bars(periods: Sequence[PeriodTargets], heating: Sequence[float], name: str, units: Units) -> Figure:
    """`heating` is that of the design with this name, if there is one."""
    figure, (axes,) = panels(height=150)
    places = np.arange(len(periods))
    hot, cold = (
        units.value(np.array(x), HEAT) for x in zip(*((p.hot_utility, p.cold_utility) for p in periods), strict=True)
    )
    handles = [
        axes.bar(places - BAR / 2, hot, BAR, color=HOT, label="Least heating"),
        axes.bar(places + BAR / 2, cold, BAR, color=COLD, label="Least cooling"),
    ]
    used = units.value(np.array(heating), HEAT)
    label = f"Heating of “{shortened(name, 160, 7.5)}”"
    marks = axes.plot(places - BAR / 2, used, "D", color=INK, mec=WHITE, clip_on=False, label=label) if heating else []
    room = (WIDTH - 60) / len(periods)
    upright = any(text_width(period.name, 7.5) > room - 4 for period in periods) and len(periods) > 4
    names = [shortened(period.name, 60 if upright else room - 4, 7.5) for period in periods]
    axes.set_xticks(places, names, rotation=90 if upright else 0)
    axes.set(ylabel=units.label("Heat flow", HEAT))
    axes.grid(axis="x", visible=False)
    legend_below(figure, [*handles, *marks])
    return figure


@chart
def period_curves(periods: Sequence[PeriodTargets], plant: str, units: Units) -> Figure:
    figure, (axes,) = panels(height=185)
    own = [(period.name, x.cascade) for period in periods for x in period.plants if x.name == plant]
    for index, (name, cascade) in enumerate(own):
        points = units.value(cascade.flows, HEAT), units.value(cascade.temperatures, TEMPERATURE)
        axes.plot(*points, label=shortened(name, 90, 7.5), linewidth=1.1, **line_style(index))
    axes.set_xlim(left=0)
    axes.set(xlabel=units.label("Heat flow", HEAT), ylabel=units.label("Shifted temperature", TEMPERATURE))
    legend_below(figure, list(axes.lines))
    return figure


def _times(case: Case) -> list[float]:
    return [0.0, *accumulate(period.hours for period in case.periods)]


def _time_axis(axes: Axes, case: Case) -> None:
    axes.set(xlim=(0, _times(case)[-1]), xlabel="Time in the cycle (h)")


@chart
def schedule(case: Case, units: Units) -> Figure:
    """A bar for each run of a stream, named with its temperatures and its heat in a cycle."""
    times, slices = _times(case), [case.during(period.name).curves for period in case.periods]
    keys = sorted(case.curves, key=lambda key: -case.curves[key].load)[:MOST_ROWS]
    keys.sort(key=lambda key: (next(n for n, own in enumerate(slices) if key in own), key))
    figure, (axes,) = panels(height=38 + ROW * len(keys))
    for row, key in enumerate(keys):
        for curve, group in groupby(range(len(slices)), lambda n, key=key: slices[n].get(key)):  # type: ignore[misc]
            run = list(group)
            if curve:
                start, end = times[run[0]], times[run[-1] + 1]
                axes.barh(row, end - start, 0.66, start, color=HOT if curve.hot else COLD, edgecolor=WHITE, lw=0.4)

    def label(key: str) -> str:
        curve = case.curves[key]
        ends = f"{units.number(curve.supply, TEMPERATURE)} to {units.text(curve.target, TEMPERATURE)}"
        name = shortened(key if len(case.plants) > 1 else curve.name, 100, LABEL)
        return f"{name}, {ends}, {units.text(curve.load * times[-1], ENERGY)}"

    axes.set_yticks(range(len(keys)), list(map(label, keys)), fontsize=LABEL, color=INK)
    axes.set_ylim(len(keys) - 0.4, -0.6)
    _time_axis(axes, case)
    legend_below(figure, [Patch(color=HOT, label="Gives heat"), Patch(color=COLD, label="Needs heat")])
    return figure


@chart
def store_levels(case: Case, stores: Sequence[Store], units: Units) -> Figure:
    figure, (axes,) = panels(height=135)
    for index, store in enumerate(stores):
        ends = f"{units.number(store.t_hot, TEMPERATURE)} / {units.text(store.t_cold, TEMPERATURE)}"
        axes.plot(
            _times(case),
            units.value(np.array(store.levels), ENERGY),
            label=f"{store.id}, {ends}",
            clip_on=False,
            **line_style(index),
        )
    axes.set_ylim(bottom=0)
    axes.set(ylabel=units.label("Heat held", ENERGY))
    _time_axis(axes, case)
    legend_below(figure, list(axes.lines))
    return figure
