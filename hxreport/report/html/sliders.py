"""The sliders that redo the comparison of the options, from the same cost parts as the report's sensitivity."""

from collections.abc import Iterator
from html import escape

from hxreport.costs.results import Option
from hxreport.decision.exposure import EQUIPMENT, FACTORS, Exposure, exposure_of
from hxreport.decision.sensitivity import longest_line, mean_price
from hxreport.report.chapters.basis_prices import PER_MWH
from hxreport.report.chapters.retrofit_summary import on_page_one
from hxreport.report.chapters.verdicts import LONG_PAYBACK, SHORT_PAYBACK
from hxreport.report.html.blocks import data
from hxreport.report.quantities import HEAT_PRICE, LENGTH, MONEY, MONEY_PER_YEAR, RATIO, YEARS, Quantity, Units
from hxreport.study import Study

STEPS = 50  # of a slider on each side of the present value, evenly spaced in the logarithm
_COLUMNS = {
    "Annual cost": MONEY_PER_YEAR,
    "Net saving": MONEY_PER_YEAR,
    "Installed cost": MONEY,
    "Operating cost": MONEY_PER_YEAR,
    "Payback": YEARS,
}
_NOTE = (
    "The networks stay as designed, and their pipes are sized afresh for the distance. All heating prices change "
    "together and are quoted as their mean; all distances change together and are quoted for the longest line. The "
    "cost index scales all equipment. Net saving and payback are against the first row. Far from the present values "
    "other networks would do better: enter the new values in the workbook and run again."
)

Compared = list[tuple[Option, Exposure]]


def sliders(study: Study, units: Units) -> str:
    if not (compared := _compared(study)):
        return ""
    inputs, controls = [], []
    for name, title, present, quantity, reach in _inputs(study, compared):
        shown = units.value(present, quantity)
        inputs.append({"name": name, "present": shown, "unit": units.unit(quantity), "reach": reach})
        controls.append(
            f'<div><label for="{name}">{escape(title)}</label> <output for="{name}" aria-hidden="true"></output>'
            f'<input type="range" id="{name}" min="{-STEPS}" max="{STEPS}" value="0" autocomplete="off"></div>'
        )
    options = [_option(*each) for each in compared]
    heads = "".join(
        f'<th scope="col" class="number">{title} <small>{escape(units.unit(quantity))}</small></th>'
        for title, quantity in _COLUMNS.items()
    )
    wording = {"money": units.unit(MONEY_PER_YEAR), "paybacks": (SHORT_PAYBACK, LONG_PAYBACK)}
    model = {"factors": FACTORS, "inputs": inputs, "options": options, **wording}
    return (
        f'<section id="what-if" hidden><h2>What if</h2><div class="sliders">{"".join(controls)}</div>'
        '<p class="callout" aria-live="polite"></p><div class="scroll"><table aria-label="The options at these values">'
        f'<thead><tr><th scope="col">Option</th>{heads}</tr></thead><tbody></tbody></table></div>'
        '<p><button type="button" name="reset">Back to the present values</button></p>'
        f'<p class="note">{_NOTE}</p>{data(model)}</section>'
    )


def _compared(study: Study) -> Compared:
    """The options of page 1, after the one that they are set against."""
    if retrofit := study.retrofit:
        options = [retrofit.today, *(plan.option for _, plan in on_page_one(retrofit) if plan)]
        return [(option, exposure_of(study.case, option)) for option in options]
    economics = study.economics
    return [(economics.best[kind], each) for kind, each in economics.exposures.items()] if economics else []


def _inputs(study: Study, compared: Compared) -> Iterator[tuple[str, str, float, Quantity, float]]:
    """Those that change anything, each with its present value and the most by which its slider multiplies that."""
    settings, parts = study.case.settings.economics, [each.at() for _, each in compared]
    if price := mean_price(*compared[0], "heating"):
        yield "heating", "Fuel price", price, HEAT_PRICE, 4.0
    if any(part["electricity"] for part in parts):
        per_mwh = 1000 * settings.electricity_price / study.case.settings.general.operating_hours
        yield "electricity", "Electricity price", per_mwh, PER_MWH, 4.0
    if longest := longest_line(option for option, _ in compared):
        yield "distance", "Distance", longest, LENGTH, 20.0
    if settings.law or (study.retrofit and study.case.settings.retrofit.has_prices):
        yield "installed", "Cost index, with the workbook's prices as 100", 100.0, RATIO, 2.0
    elif settings.cost_index is None:
        yield "installed", "Cost index (CEPCI)", settings.cepci, RATIO, 2.0
    else:
        yield "installed", "Cost index (Marshall and Swift)", settings.cost_index, RATIO, 2.0


def _option(option: Option, exposure: Exposure) -> dict[str, object]:
    """Each list holds an amount at each multiple of the distance in `FACTORS`."""

    def total(*names: str, per: float = 1.0) -> list[float]:
        return [sum(amounts) / per for amounts in zip(*(exposure.parts[name] for name in names), strict=True)]

    costs = option.costs
    charge, upkeep = (amount / (costs.installed or 1.0) for amount in (costs.capital_charge, costs.maintenance))
    return {
        "name": option.name,
        "kind": option.design.integration,
        "feasible": option.feasible,
        "heating": total("heating"),
        "electricity": total("electricity"),
        "fixed": total(*(name for name in exposure.parts if name not in ("heating", "electricity", *EQUIPMENT))),
        "installed": total(*EQUIPMENT, per=charge + upkeep or 1.0),
        "charge": charge,
        "upkeep": upkeep,
    }
