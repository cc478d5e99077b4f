"""Charts of what integration saves: by its kind, by the number of loops, by plant and by the number of units."""

from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hxreport.network.design import OPTION_NAMES, Design
from hxreport.report.figures.style import (
    COLD,
    DASHES,
    HOT,
    INK,
    ORANGE,
    SKY,
    chart,
    legend_below,
    panels,
    route_style,
)
from hxreport.report.fonts import shortened
from hxreport.report.quantities import HEAT, Units
from hxreport.targets.results import PlantShare, SiteTargets

BAR = 15.0  # pt of height for each bar


@chart
def utility_bars(rows: Sequence[tuple[str, float, float]], units: Units) -> Figure:
    """Each row is a name with its hot and its cold utility."""
    figure, axes = panels(1, 2, height=50 + 1.3 * BAR * len(rows), sharey=True)
    names, hot, cold = zip(*rows, strict=True)
    for panel, title, loads, colour in ((axes[0], "Hot utility", hot, HOT), (axes[1], "Cold utility", cold, COLD)):
        bars = panel.barh(range(len(rows)), [units.value(load, HEAT) for load in loads], 0.62, color=colour)
        panel.bar_label(bars, units.column(loads, HEAT), padding=3, fontsize=7.5)
        panel.set_title(title)
        panel.set(xlabel=units.label("Load", HEAT), xlim=(0, 1.25 * units.value(max(*hot, *cold) or 1.0, HEAT)))
        panel.grid(axis="y", visible=False)
    axes[0].set_yticks(range(len(rows)), [shortened(name, 110, 7.5) for name in names])
    axes[0].invert_yaxis()
    return figure


@chart
def savings_by_loops(site: SiteTargets, with_steam: bool, units: Units) -> Figure:
    figure, (axes,) = panels(height=145)
    savings = [units.value(found.savings, HEAT) for found in site.loops]
    bars = axes.bar(range(1, len(savings) + 1), savings, 0.55, color=SKY, label="Best loops found")
    limits = [("Direct", site.direct, INK), ("Any number of loops", site.indirect, COLD), ("Steam", site.steam, ORANGE)]
    lines = [
        axes.axhline(units.value(target.savings, HEAT), color=colour, linestyle=dash, linewidth=1.1, label=name)
        for (name, target, colour), dash in zip(limits[: 2 + with_steam], DASHES, strict=False)
    ]
    axes.xaxis.set_major_locator(MaxNLocator(16, integer=True))
    axes.set(xlabel="Number of loops", ylabel=units.label("Savings", HEAT), xlim=(0.4, len(savings) + 0.6))
    axes.grid(axis="x", visible=False)
    legend_below(figure, [bars, *lines])
    return figure


@chart
def plant_ranges(shares: Sequence[PlantShare], units: Units) -> Figure:
    figure, (ranges, losses) = panels(1, 2, height=52 + BAR * len(shares), sharey=True)
    rows = range(len(shares))
    spans = [[units.value(end, HEAT) for end in share.savings_range or (0.0, 0.0)] for share in shares]
    widths, lows = [high - low for low, high in spans], [low for low, _ in spans]
    possible = ranges.barh(rows, widths, 0.5, lows, color=SKY, label="Possible at the same site savings")
    savings = [units.value(share.savings, HEAT) for share in shares]
    chosen = ranges.plot(savings, rows, "D", color=INK, clip_on=False, label="With the links shown")
    losses.barh(rows, [units.value(share.lost_if_shut or 0.0, HEAT) for share in shares], 0.5, color=ORANGE)
    for axes, title in ((ranges, "Saving in the plant"), (losses, "Site savings lost while it is shut down")):
        axes.set_title(title)
        axes.set_xlabel(units.label("Hot utility", HEAT))
        axes.grid(axis="y", visible=False)
    ranges.set_yticks(rows, [shortened(share.plant, 100, 7.5) for share in shares])
    ranges.invert_yaxis()
    ranges.set_xlim(left=min(0.0, *lows, *savings))
    legend_below(figure, [possible, *chosen])
    return figure


@chart
def units_against_savings(designs: Sequence[Design], units: Units) -> Figure:
    """Each kind's line joins the designs that no other of its kind beats on both counts."""
    figure, (axes,) = panels(height=165)
    lines = []
    for index, (kind, name) in enumerate(OPTION_NAMES.items()):
        points = sorted((d.units, -units.value(d.savings, HEAT)) for d in designs if d.integration == kind)
        front = [(n, -loss) for i, (n, loss) in enumerate(points) if all(loss < other for _, other in points[:i])]
        if front:
            style = {"linewidth": 1.0, "markersize": 7 - 0.7 * index, **route_style(kind)}
            lines += axes.plot(*zip(*front, strict=True), label=name, **style)
    axes.xaxis.set_major_locator(MaxNLocator(12, integer=True))
    axes.set(xlabel="Units", ylabel=units.label("Savings", HEAT))
    axes.margins(0.08)
    legend_below(figure, lines)
    return figure
