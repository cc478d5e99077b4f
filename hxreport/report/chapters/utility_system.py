"""The utility system: scenarios, temperature levels, exergy and prices."""

from collections.abc import Iterator

from hxreport.conversion.utility_system.results import PlantSystem, Scenario, UtilitySystemStudy
from hxreport.costs.machines import plant_law
from hxreport.decision.steps import Step
from hxreport.report.chapters import utility_tables as tables
from hxreport.report.chapters.verdicts import verdict
from hxreport.report.document import Block, Bullets, Callout, Figure, Heading, Paragraph
from hxreport.report.figures.utility_system import carnot_curves, integrated_curves, saving_charts, scenario_bars
from hxreport.report.quantities import EMISSION, HEAT, MONEY, MONEY_PER_YEAR, PERCENT, TEMPERATURE, Units
from hxreport.report.wording import listed
from hxreport.study import Study

MOST_PLANTS = 6  # whose Carnot curves are drawn
MOST_NOTES = 12
TYPICAL_SIZE = 1000.0  # kW
CHARTED_SETS = ("FR", "DE", "US 2024", "EU 2024")  # those that are shown beside the one in use


def summary(study: Study, units: Units) -> Iterator[Block]:
    assert study.utility_system
    if study.ladder and not study.ladder.baseline:  # otherwise page 1 has its steps already
        system, assumed = study.utility_system, "" if study.case.utility_system.has_units else " All units are assumed."
        yield Paragraph(f"{_verdict(study, system, units)} {_finding(system, units)}{assumed}", lead="Utility system.")


def chapter(study: Study, units: Units) -> Iterator[Block]:
    system = study.utility_system
    assert system
    listed_levels = [scenario for scenario in system.scenarios if not scenario.refines]
    prices = f"the price set {system.prices.label}" if system.prices.year else "the site's own prices"
    yield Heading("Utility system")
    yield Callout(_verdict(study, system, units), warning=not study.case.utility_system.has_units)
    yield Paragraph(
        f"The units are chosen and sized together for the least {_objective(system)}, with {prices} "
        "and with all the heat recovered that the minimum approach allows. A scenario offers "
        f"the units in its name; one that would not help stays off. {_proof(system, units)} {_finding(system, units)}"
        + ("" if system.objective == "annualized cost" else " Investment plays no part in that choice.")
    )
    yield tables.comparison("Scenarios at the listed levels", listed_levels, system.reference, units)
    chosen = [step.name for step in _steps(study, system) if step.taken][-1:] or [system.reference.name]
    every = (*system.scenarios, *system.partial)
    yield tables.sizes(f"Units of the recommended scenario, {chosen[0]}", [s for s in every if s.name in chosen])
    yield tables.sizes("Units of every scenario", every, in_pdf=False)
    yield from _reuse(listed_levels, units)


def appendix(study: Study, units: Units) -> Iterator[Block]:
    system = study.utility_system
    assert system
    yield Heading("The utility system in detail")
    yield tables.candidates(system, units, proposed=not study.case.utility_system.has_units)
    more = [f"{len(system.notes) - MOST_NOTES} more notes are in results.json."] * (len(system.notes) > MOST_NOTES)
    yield Bullets([*map(units.annotated, system.notes[:MOST_NOTES]), *more])
    yield tables.sizes_side_by_side([s for s in system.scenarios if s.plants and not s.refines])
    yield Figure("utility-scenarios", "Operating cost and CO₂ of each scenario", scenario_bars(system, units))
    yield from _levels(system, units)
    yield from _exergy(study, system, units)
    yield from _prices(study, system, units)


def method(study: Study, units: Units) -> Iterator[Block]:
    laws = (plant_law(study.case.settings, kind) for kind in ("boiler", "engine", "cooling water"))
    boiler, engine, water = (units.text(law.cost(TYPICAL_SIZE), MONEY) for law in laws)
    yield Paragraph(
        "One mixed-integer program holds the heat cascade, each unit's on/off choice and size limits, the electricity "
        "bought and sold, and the split of each vapour (Becker et al., equations 14 to 22 and 25). Cycles are computed "
        "with CoolProp. Efficiencies do not vary with size or load. Heat pumps are costed by their power and "
        "swept volume, and refrigerators by their power. Unless the workbook says otherwise, 1 MW of boiler costs "
        f"{boiler}, of engine {engine} and of cooling water {water}. The exchangers that recover the heat are not in "
        "these investments.",
        lead="Utility system.",
    )
    yield Paragraph(
        "Exergy efficiency is the exergy that the process streams, the process's own drives and the grid receive, over "
        "that given by fuel (1.04 times its heating value), electricity bought and the other process streams.",
        lead="Exergy.",
    )


def _objective(system: UtilitySystemStudy) -> str:
    return system.objective.replace("CO2", "CO₂")


def _steps(study: Study, system: UtilitySystemStudy) -> list[Step]:
    """Those of the decision that come from here."""
    kinds = {"heat pumps": system.offers(engines=False), "cogeneration": system.offers(engines=True)}
    return [step for step in study.ladder.steps if kinds.get(step.kind)] if study.ladder else []


def _verdict(study: Study, system: UtilitySystemStudy, units: Units) -> str:
    assert study.ladder
    verdicts = [verdict(study.case, study.ladder, step, units) for step in _steps(study, system)]
    return " ".join(verdicts) or "No heat pump and no engine is among the candidates."


def _finding(system: UtilitySystemStudy, units: Units) -> str:
    best, reference = system.best, system.reference
    quantity = EMISSION if system.objective == "CO2" else MONEY_PER_YEAR
    value, base = best.value(system.objective), reference.value(system.objective)
    if best is reference:
        return (
            f"No candidate lowers the {_objective(system)} of {reference.name.lower()}, {units.text(base, quantity)}."
        )
    share = f" ({units.text((base - value) / abs(base), PERCENT)})" if base else ""
    return (
        f"The scenario {best.name} has the least {_objective(system)}, {units.text(base - value, quantity)}{share} "
        f"below {reference.name.lower()}."
    )


def _proof(system: UtilitySystemStudy, units: Units) -> str:
    gap = max(scenario.gap or 0.0 for scenario in system.scenarios)
    if not gap:
        return "At its temperature levels, each scenario is a proven optimum."
    return f"At its temperature levels, each scenario is within {units.text(max(gap, 0.001), PERCENT)} of the optimum."


def _reuse(scenarios: list[Scenario], units: Units) -> Iterator[Block]:
    if scenario := next((s for s in scenarios if s.refrigeration_reused), None):
        pumped = any(sized.unit.kind in ("heat pump", "recompression") for sized in scenario.units)
        yield Paragraph(
            f"In the scenario {scenario.name}, {units.text(scenario.refrigeration_reused, HEAT)} from the "
            "refrigeration's condenser must go to the process or to another cycle, not to cooling water."
            + (" That frees warmer waste heat for heat pumping, and the saving depends on it." if pumped else ""),
            lead="Refrigeration heat.",
        )


def _levels(system: UtilitySystemStudy, units: Units) -> Iterator[Block]:
    refined = [scenario for scenario in system.scenarios if scenario.refines]
    if not refined:
        return
    by_name = {scenario.name: scenario for scenario in system.scenarios}
    yield Heading("Better temperature levels", 2)
    yield Paragraph(
        "The cycles' levels were searched, with every unit sized anew at each step. These are the best levels found, "
        "not proven optima. An existing cycle that moves to other levels is costed as new."
    )
    yield Bullets([_refinement(scenario, by_name[scenario.refines or ""], units) for scenario in refined])
    shown = [by_name[refined[0].refines or ""], *refined]
    yield tables.comparison("Scenarios at better levels", shown, system.reference, units)


def _refinement(scenario: Scenario, base: Scenario, units: Units) -> Paragraph:
    before = [sized.unit for sized in base.units]
    moved = [
        (f"{unit.name} of {unit.plant} at " if len(scenario.plants) > 1 else f"{unit.name} at ")
        + " / ".join(units.text(t, TEMPERATURE) for t in (unit.t_evap, unit.t_middle, unit.t_cond) if t is not None)
        for unit in (sized.unit for sized in scenario.units)
        if unit.t_cond is not None and unit not in before
    ]
    change = tables.change(scenario.operating_cost, base.operating_cost)
    effect = f"Operating cost changes by {units.text(change, PERCENT)} against {base.name}"
    return Paragraph(f"{effect}, with {listed(moved, 4)}." if moved else f"{effect}.", lead=f"{scenario.name}.")


def _exergy(study: Study, system: UtilitySystemStudy, units: Units) -> Iterator[Block]:
    """The plant whose fuel and power change most is shown in the report, and the next ones in figures/."""
    ambient = study.case.settings.economics.ambient
    targets = {plant.name: plant for plant in study.plants}

    def moved(index: int) -> float:
        pair = [scenario.plants[index] for scenario in (system.best, system.reference)]
        return sum(abs(u.power) for u in pair[0].units) + 1e-3 * sum(u.fuel for u in pair[1].units)

    order = sorted(range(len(system.best.plants)), key=moved, reverse=True)[:MOST_PLANTS]
    yield Heading("Exergy", 2)
    yield Paragraph(
        f"On the scale of the Carnot factor 1 − T₀/T, with T₀ at {units.text(ambient, TEMPERATURE)}, an area is "
        "exergy. The area between the process and the utility system is lost in passing heat between them, beyond "
        "what the minimum approach costs. Where they touch, a unit is as large as the process allows."
        + (" Curves of other plants are in the folder figures." if len(order) > 1 else "")
    )
    for index in order:
        name, first = system.best.plants[index].plant, index == order[0]
        scenarios = system.scenarios if first else (system.reference, system.best)
        distinct: dict[object, tuple[Scenario, PlantSystem]] = {}
        for scenario in (s for s in scenarios if s.plants):
            key = frozenset((u.unit, f"{u.size:.5g}") for u in scenario.plants[index].units)
            distinct.setdefault(key, (scenario, scenario.plants[index]))
        drawing = carnot_curves(targets[name], ambient, units)
        yield Figure(f"carnot-curves-{name}", f"Carnot composite curves of {name}", drawing, first)
        caption = f"Integrated composite curves of {name} in each distinct scenario; hotter utilities are cut off"
        drawing = integrated_curves(list(distinct.values()), ambient, units)
        yield Figure(f"integrated-curves-{name}", caption, drawing, first)


def _prices(study: Study, system: UtilitySystemStudy, units: Units) -> Iterator[Block]:
    ambient = study.case.settings.economics.ambient
    shown = list(dict.fromkeys([system.prices, *(p for p in system.price_sets if p.name in CHARTED_SETS)]))
    others = [prices for prices in system.price_sets if prices not in shown]
    yield Heading("Prices and emissions", 2)
    yield tables.price_sets(system)
    yield tables.emissions(system, hours := study.case.settings.general.operating_hours)
    yield tables.pump_savings(system, hours)
    caption = "What a heat pump at 55% of Carnot's COP saves against a boiler of 90% efficiency"
    yield Figure("heat-pump-savings", caption, saving_charts(shown, ambient, units))
    if others:
        yield Figure("heat-pump-savings-other-sets", caption, saving_charts(others, ambient, units), in_pdf=False)
