"""The heat pump chapter, its line on the opening pages and its method."""

from collections.abc import Iterator
from dataclasses import replace

from hxreport.case import Case
from hxreport.conversion.heat_pumps.reasons import why_no_pump
from hxreport.conversion.heat_pumps.results import Choice, HeatPumpStudy, Placement, PumpNetwork, SiteEffect
from hxreport.decision.steps import Step
from hxreport.report.chapters import heat_pump_tables as tables
from hxreport.report.chapters.design_tables import exchanger_table
from hxreport.report.chapters.verdicts import verdict
from hxreport.report.document import Block, Bullets, Callout, Figure, Heading, Paragraph, Table
from hxreport.report.figures.grid import grid_figures
from hxreport.report.figures.heat_pumps import cycle_chart, placement_chart
from hxreport.report.quantities import HEAT, MONEY_PER_YEAR, PERCENT, Units
from hxreport.report.wording import counted, listed
from hxreport.study import Study

OBJECTIVES = {"cost": "operating cost", "annualized cost": "annual cost", "CO2": "CO₂"}
LISTED_UNITS = 20  # of a larger network, the PDF lists only the pump's own
WORTH_MENTIONING = 0.01  # of the pump's heat: a smaller change between the plants is not remarked on


def summary(study: Study, units: Units) -> Iterator[Block]:
    """Page 1 has the step already if the study holds networks, and so has the utility system if it has the say."""
    if study.heat_pumps and study.ladder and not study.ladder.baseline and not _left_to_the_system(study):
        yield Paragraph(_verdict(study, study.heat_pumps, units), lead="Heat pump.")


def chapter(study: Study, units: Units) -> Iterator[Block]:
    if not (pumps := study.heat_pumps) or _left_to_the_system(study):
        return
    yield Heading("Heat pumps")
    yield Callout(_verdict(study, pumps, units))
    if pumps.notes:
        yield Bullets(pumps.notes)
    if _is_the_subject(study, pumps):
        yield from _machine(study, pumps, units)


def appendix(study: Study, units: Units) -> Iterator[Block]:
    if not (pumps := study.heat_pumps):
        return
    shown = _shown(pumps)
    yield Heading("Heat pumps in detail")
    if _left_to_the_system(study):
        yield Paragraph(
            "The decision on heat pumping comes from the utility system. Here one heat pump is studied alone."
        )
        yield Bullets(pumps.notes)
    if not _is_the_subject(study, pumps):
        yield from _machine(study, pumps, units)
    if shown.screened:
        yield from _fluids(pumps, shown, units)
    if any(layout.pumps for layout in shown.ideal):
        yield from _ideal(study.case, pumps, shown, units)
    if pumps.plants and pumps.choice:
        yield from _across_plants(pumps, units)


def _shown(pumps: HeatPumpStudy) -> Placement:
    return pumps.placement(pumps.choice.plant) if pumps.choice else pumps.overall


def _is_the_subject(study: Study, pumps: HeatPumpStudy) -> bool:
    """Whether the best machine belongs in the body: it is recommended, or the study has no networks to decide on."""
    real, step = pumps.choice and pumps.choice.real, _step(study)
    bought = real and step.taken and step.buys(real.fluid, real.pump.q_cond)
    return bool(bought or (real and not (study.economics or study.retrofit))) and not _left_to_the_system(study)


def _machine(study: Study, pumps: HeatPumpStudy, units: Units) -> Iterator[Block]:
    """The network round one that is not the subject is left to results.xlsx and figures/."""
    if pumps.choice:
        yield from _placement(pumps, pumps.choice, _shown(pumps), _step(study), units)
    if pumps.network:
        network = _network(pumps.network, pumps.choice.period if pumps.choice else None, units)
        unprinted = (replace(block, in_pdf=False) for block in network if isinstance(block, Table | Figure))
        yield from network if _is_the_subject(study, pumps) else unprinted


def method(study: Study, units: Units) -> Iterator[Block]:
    yield Paragraph(
        "Ideal heat pumps follow Bagajewicz and Barbaro, with continuous temperatures: one in closed form on each "
        "pair of intervals, and two by a search that gives the best found. Real ones follow Li, Yang and Feng, with "
        "properties from CoolProp. Stages have equal pressure ratios and flash intercooling, and a fluid that would "
        "condense on compression is superheated by its own condensate. Pressure drops and motor losses are left out. "
        "Every saving comes from cascading the heat again with the heat pump in place.",
        lead="Heat pumps.",
    )
    if study.heat_pumps and study.heat_pumps.choice and study.heat_pumps.choice.real:
        yield Paragraph(
            "Equations 3 to 10 of Becker, Maréchal and Vuillermoz. The investment is their equation 26 for the "
            "compressor's power, with a part that follows its swept volume after Kosmadakis et al. "
            + (
                "It is escalated like all other equipment. "
                if study.case.settings.economics.cost_index is None
                else "It is in euros of about 2009 at par with the dollar, and by power alone for ammonia and water. "
            )
            + "The decision adds an estimate of its exchangers and piping. Ask for a quotation before deciding.",
            lead="Heat pump economics.",
        )


def _step(study: Study) -> Step:
    step = study.ladder.step("heat pumps") if study.ladder else None
    assert step
    return step


def _left_to_the_system(study: Study) -> bool:
    return study.utility_system is not None and study.utility_system.offers(engines=False)


def _verdict(study: Study, pumps: HeatPumpStudy, units: Units) -> str:
    """The decision's, so that no chapter says otherwise."""
    step, choice = _step(study), pumps.choice
    assert study.ladder
    text = verdict(study.case, study.ladder, step, units)
    if (
        choice
        and choice.real
        and not step.buys(choice.real.fluid, choice.real.pump.q_cond)
        and step.verdict != "not settled"
    ):
        return (
            f"{text} This report shows the best {'in one plant alone' if choice.plant else 'after direct integration'}."
        )
    if not (choice and choice.real):
        placement = pumps.placement(choice.plant) if choice else pumps.overall
        if pumps.cut_short and not placement.was_cut_short:
            return "The time limit came before the search had shown whether a heat pump pays."
        if (placement.ideal[0].pumps and not placement.screened) or placement.was_cut_short or placement.lacks_fluids:
            saving = units.text(placement.ideal[0].cost_saving, MONEY_PER_YEAR)
            return f"An ideal heat pump would save {saving} before its investment. {why_no_pump(placement)}"
        scope = ", in any plant or on the combined site" if pumps.plants else ""
        return f"No heat pump pays{scope}. {why_no_pump(placement)}"
    return text


def _scope(pumps: HeatPumpStudy, placement: Placement) -> str:
    return "" if not pumps.plants else f" for {placement.plant} alone" if placement.plant else " for the combined site"


def _placement(pumps: HeatPumpStudy, choice: Choice, placement: Placement, step: Step, units: Units) -> Iterator[Block]:
    real, scope = choice.real, _scope(pumps, placement)
    yield Heading(
        "The recommended heat pump"
        if real and step.taken and step.buys(real.fluid, real.pump.q_cond)
        else "The best heat pump found",
        2,
    )
    after = real or placement.ideal[0]
    text = (
        f"At the energy targets, heating{scope} falls from {units.text(placement.hot_utility, HEAT)} to "
        f"{units.text(after.hot_utility, HEAT)}, and cooling from {units.text(placement.cold_utility, HEAT)} to "
        f"{units.text(after.cold_utility, HEAT)}."
    )
    if real:
        objective = OBJECTIVES.get(pumps.objective, pumps.objective)
        share = units.text(abs(real.saving_fraction), PERCENT)
        verb, link = ("saves", "of") if real.saving_fraction >= 0 else ("adds", "to")
        counted_in = "its power and its capital charge" if pumps.objective == "annualized cost" else "its power"
        text += f" With {counted_in} counted, the machine {verb} {share} {link} the {objective}"
        text += ", before its exchangers and piping." if pumps.objective == "annualized cost" else "."
    yield Paragraph(text)
    scope += f" in {choice.period}" if choice.period else ""
    caption = f"Grand composite curve{scope}, with the {'heat pump' if real else 'ideal heat pump'} and after it."
    yield Figure("heat pump placement", caption, placement_chart(choice.before, choice, units))
    if real:
        yield tables.data_sheet(
            real, step if step.buys(real.fluid, real.pump.q_cond) and len(step.machines) == 1 else None
        )
        yield tables.periods(real)
        stages = counted(len(real.cycle.stages), "compressor stage")
        caption = f"Pressure-enthalpy diagram of the cycle on {tables.fluid_name(real.fluid, capital=False)}, {stages}."
        yield Figure("heat pump cycle", caption, cycle_chart(real.cycle, choice.dome, units))


def _fluids(pumps: HeatPumpStudy, placement: Placement, units: Units) -> Iterator[Block]:
    yield Heading("Working fluids", 2)
    objective = OBJECTIVES.get(pumps.objective, pumps.objective)
    yield Paragraph(
        f"Each fluid has its own best temperatures and flow{_scope(pumps, placement)}, and is ranked by the "
        f"{objective} that it saves. Where savings are close, choose by safety and GWP, and prefer a "
        "fluid that stays above atmospheric pressure, so that no air leaks in."
        if placement.real
        else f"Every fluid was ruled out{_scope(pumps, placement)}."
    )
    yield tables.ranking(placement)
    yield tables.ruled_out(placement, units)


def _ideal(case: Case, pumps: HeatPumpStudy, placement: Placement, units: Units) -> Iterator[Block]:
    yield Heading("Ideal heat pumps", 2)
    fraction, one = case.settings.heat_pumps.carnot_fraction, placement.ideal[0]
    kind = "at Carnot's COP" if fraction == 1 else f"at {units.text(fraction, PERCENT)} of Carnot's COP"
    text = f"One heat pump {kind} saves {units.text(one.cost_saving, MONEY_PER_YEAR)}{_scope(pumps, placement)}."
    best = max(placement.ideal, key=lambda layout: layout.cost_saving)
    if best is not one:
        more = units.text(best.cost_saving - one.cost_saving, MONEY_PER_YEAR)
        text += f" A second adds {more} at best, before its own investment."
    if best.arrangement.startswith("assisting"):
        text += " That heat pump does not cross the pinch: it carries heat over a pocket, so the other needs less lift."
    yield Paragraph(text)
    yield tables.layouts(placement)


def _across_plants(pumps: HeatPumpStudy, units: Units) -> Iterator[Block]:
    yield Heading("Across plants", 2)
    yield Paragraph(
        _effect(pumps.effects[-1], units) if pumps.effects else f"On the site: {why_no_pump(pumps.overall)}"
    )
    yield tables.effects(pumps.effects)
    yield tables.scopes(pumps)


def _effect(effect: SiteEffect, units: Units) -> str:
    hosts = effect.evaporator_plant, effect.condenser_plant
    place = f"stands in {hosts[0]}" if hosts[0] == hosts[1] else f"evaporates in {hosts[0]} and condenses in {hosts[1]}"
    text = (
        f"The site's {'heat pump' if effect.fluid else 'ideal heat pump'} {place}. "
        f"With its duties in the site's heat balance, the savings against separate plants rise from "
        f"{units.text(effect.savings_without, HEAT)} to {units.text(effect.savings_with, HEAT)}."
    )
    before, after = (
        tables.heat_in(transfers, "effective") for transfers in (effect.transfers_without, effect.transfers_with)
    )
    if effect.assists and before is not None and after and after - before > WORTH_MENTIONING * effect.pump.q_cond:
        text += (
            f" The heat pump carries assisting heat that was too cold for another plant to take. That makes room for "
            f"{units.text(after - before, HEAT)} more of effective heat between the plants' pinches."
        )
    return text + (" It needs both plants running, and lines between them." if hosts[0] != hosts[1] else "")


def _network(network: PumpNetwork, period: str | None, units: Units) -> Iterator[Block]:
    case, design, own = network.case, network.option.design, {shell.id for shell in network.pump_shells}
    yield Heading("Network with the heat pump", 2)
    text = (
        f"The network of {listed(plant.name for plant in case.plants)} has {counted(design.units, 'unit')}, and passed "
        f"the same simulation as every other design. The heat pump's sides are the streams "
        f"{listed(stream.name for stream in network.streams)}, on {counted(len(own), 'unit')}. Heaters and coolers "
        "are sized with the heat pump running, so keep spare capacity for when it is not."
    )
    if period:
        text += f" It is designed for {period} alone, when the heat pump runs at its full size."
    if design.integration != "none":
        text += " It also joins the plants directly."
    if not design.modes[-1].alone:
        text += " It is drawn with the plants running together."
    if len({stream.plant for stream in network.streams}) > 1:
        text += " The heat pump stops when either of its plants does."
    yield Paragraph(text)
    yield from grid_figures(case, design, design.modes[-1], units)
    whole = exchanger_table(case, design)
    yield replace(whole, in_pdf=design.units <= LISTED_UNITS)
    if design.units > LISTED_UNITS:
        table = exchanger_table(case, design, [exchanger for exchanger in design.exchangers if exchanger.shell in own])
        yield replace(table, title="Exchangers of the heat pump", note="results.xlsx lists the whole network.")
