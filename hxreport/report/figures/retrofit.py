"""What each further structural change to an installed network is worth."""

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hxreport.decision.retrofit_results import Retrofit
from hxreport.network.design import OPTION_NAMES
from hxreport.report.figures.style import INK, chart, legend_below, panels, route_style
from hxreport.report.quantities import MONEY_PER_YEAR, Units


@chart
def saving_by_changes(retrofit: Retrofit, units: Units) -> Figure:
    figure, (axes,) = panels(height=165)
    lines = []
    for kind in retrofit.searched:
        plans = [plan for plan in retrofit.plans if plan.option.design.integration == kind]
        points = [plan.changes for plan in plans], [plan.returns.annual_saving for plan in plans]
        name = OPTION_NAMES[kind] if len(retrofit.searched) > 1 else "Best found"
        lines += axes.plot(*points, linewidth=1.0, label=name, **route_style(kind)) if plans else []
    if plan := retrofit.recommended:
        lines += axes.plot(
            plan.changes, plan.returns.annual_saving, "o", color=INK, fillstyle="none", ms=11, label="Recommended"
        )
    axes.xaxis.set_major_locator(MaxNLocator(12, integer=True))
    axes.margins(0.06, 0.15)
    axes.set(xlabel="Structural changes", ylabel=units.label("Net saving", MONEY_PER_YEAR), ylim=(0, None))
    legend_below(figure, lines)
    return figure
