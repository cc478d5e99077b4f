"""The retrofit: today's plant, the options by their number of changes, and the recommended one unit by unit."""

import math
from collections.abc import Iterator
from dataclasses import replace

from hxreport.case import Case
from hxreport.costs.finance import charge_rate
from hxreport.decision.retrofit import PER_CHANGE
from hxreport.decision.retrofit_results import Plan, Retrofit
from hxreport.report.chapters import costs
from hxreport.report.chapters.retrofit_summary import is_brief, on_page_one, option_table, project_table
from hxreport.report.chapters.retrofit_today import today_section
from hxreport.report.chapters.retrofit_words import marks_of, piping_text, side_name, work_sentences
from hxreport.report.document import Block, Bullets, Cell, Column, Figure, Heading, Paragraph, Table
from hxreport.report.figures.grid import Grid, grid_figures
from hxreport.report.figures.retrofit import saving_by_changes
from hxreport.report.quantities import AREA, HEAT, MONEY, TEMPERATURE, Units
from hxreport.report.wording import listed
from hxreport.study import Study

MOST_DESCRIBED = 10  # structural changes in an option whose work is spelt out beside the others


def chapter(study: Study, units: Units) -> Iterator[Block]:
    case, retrofit = study.case, study.retrofit
    assert retrofit is not None
    yield Heading("Retrofit")
    yield from today_section(case, retrofit, units)
    if plan := retrofit.recommended:
        yield from _options(case, retrofit, units)
        yield Heading("The recommended retrofit", 2)
        if is_brief(retrofit, study, units):
            yield project_table(study, retrofit, plan, units, brief=False)
        design = plan.option.design
        yield from grid_figures(case, design, design.main_mode, units, marks_of(plan), plan.option.shells)
        yield _piping(case, retrofit, plan)
        yield _before_and_after(case, retrofit, plan)
        yield _capital(case, plan)
        if plan.option.warnings:
            yield Heading("Cautions", 3)
            yield Bullets([units.annotated(warning) for warning in plan.option.warnings])
        yield from _rivals(case, retrofit, units)


def appendix(study: Study, units: Units) -> Iterator[Block]:
    case, retrofit = study.case, study.retrofit
    assert retrofit is not None
    yield Heading("The retrofit in detail")
    if retrofit.recommended:
        yield _operation(case, retrofit.recommended)
    others = (plan for plan in retrofit.plans if plan is not retrofit.recommended and plan.changes <= MOST_DESCRIBED)
    rows = [[plan.option.name, " ".join(work_sentences(case, plan, plan.actions, units))] for plan in others]
    note = "results.xlsx holds the piping and the temperatures of every option."
    yield Table("The work in the other options", [Column("Option"), Column("What to do")], rows, note=note)


def method(study: Study, units: Units) -> Iterator[Block]:
    yield Paragraph(
        "A unit with a stated duty runs at it; one with only an area is rated as counter-current, and bypassed as far "
        "as keeps its streams from passing their targets. The options come from the least-cost search, started from "
        "the installed network with its area free of charge and held to each number of structural changes in turn. "
        "They are the best found, and not proven to be the best possible. The plant after each project is the work "
        "done so far, at its final size, run at its least cost.",
        "Retrofit.",
    )
    if (study.is_yardstick or not study.economics) and not study.case.settings.retrofit.has_prices:
        yield from costs.method(study, units)


def _options(case: Case, retrofit: Retrofit, units: Units) -> Iterator[Block]:
    yield Heading("The options", 2)
    yield Paragraph(
        "A structural change is a new unit, a side repiped to another stream, a unit moved along a stream or a new "
        "branch. Added area is not counted as one. A number of changes is missing where nothing was found that beats "
        f"fewer. The recommendation takes further changes as long as each adds {PER_CHANGE:.0%} of the greatest net "
        f"saving, with capital charged at {charge_rate(case.settings.economics):.1%} a year."
    )
    yield option_table(retrofit, [(plan.option.name, plan) for plan in retrofit.plans], "Retrofit options", "")
    if len(retrofit.plans) > 2:
        yield Figure("retrofit options", "What each further change is worth.", saving_by_changes(retrofit, units))


def _rivals(case: Case, retrofit: Retrofit, units: Units) -> Iterator[Block]:
    plans = [plan for _, plan in on_page_one(retrofit) if plan and plan is not retrofit.recommended]
    if plans:
        names = listed(f"“{plan.option.name}”" for plan in plans)
        yield Paragraph(f"For comparison, the diagrams that follow show {names}.", "The other options of page 1.")
    for plan in plans:
        design = plan.option.design
        yield from Grid(case, design, units, marks_of(plan), plan.option.shells).figures(design.main_mode)


def _piping(case: Case, retrofit: Retrofit, plan: Plan) -> Table:
    """A stream that only loses idle units keeps its piping."""
    keys = {action.side for action in plan.actions}
    exchangers = {e.id: e for e in (*plan.option.design.exchangers, *retrofit.today.design.exchangers)}
    for tag in (action.exchanger for action in plan.actions if action.kind in ("new", "repipe") and action.exchanger):
        keys |= {exchangers[tag].hot, exchangers[tag].cold}
    designs = retrofit.today.design, plan.option.design
    rows = [[side_name(case, key), *(piping_text(d.paths[key]) for d in designs)] for key in case.curves if key in keys]
    note = "From supply to target. Branches that run side by side stand in brackets, with a bar between them."
    return Table("Piping that changes", [Column("Stream"), Column("Today"), Column("After")], rows, note=note)


def _before_and_after(case: Case, retrofit: Retrofit, plan: Plan) -> Table:
    today, after = retrofit.today.design, plan.option.design
    given, added = {u.tag: u.area for u in case.installed}, {s.id: s.added_area for s in plan.option.shells}
    duties = [
        {e.id: sum(d.weight(mode) * e.duty(mode) for mode in d.usual_modes) for e in d.exchangers}
        for d in (today, after)
    ]
    rows, marks = list[list[Cell]](), marks_of(plan)
    for tag, unit in {e.id: e for e in (*today.exchangers, *after.exchangers) if not e.is_discharge}.items():
        old = given.get(tag) or today.owned.get(tag, math.inf)
        area = old if math.isfinite(old) else None
        sides = side_name(case, unit.hot), side_name(case, unit.cold)
        areas = area, (area or 0.0) + added.get(tag, 0.0) or None
        rows.append([tag, *sides, *(own.get(tag) for own in duties), *areas, marks.get(tag, "")])
    columns = [
        *(Column(title) for title in ("Unit", "Hot", "Cold")),
        *(Column(f"Duty {when}", HEAT) for when in ("today", "after")),
        *(Column(f"Area {when}", AREA) for when in ("today", "after")),
        Column("Change"),
    ]
    note = "An area that the workbook does not give is what today's duty takes; a heater or cooler without one is "
    note += "taken to be large enough. Keep a bypassed heater or cooler for start-up."
    note += " Duties are averages over the periods." if case.periods else ""
    return Table("Each unit before and after", columns, rows, note)


def _operation(case: Case, plan: Plan) -> Table:
    design, ends = plan.option.design, ("Hot in", "Hot out", "Cold in", "Cold out")
    rows: list[list[Cell]] = [
        [e.id, str(mode), (s := e.modes[mode]).duty, s.hot_in, s.hot_out, s.cold_in, s.cold_out]
        for e in design.exchangers
        for mode in design.modes
        if mode in e.modes and not e.is_discharge
    ]
    columns = [Column("Unit"), Column("Mode", in_pdf=len(design.modes) > 1), Column("Duty", HEAT)]
    table = Table(
        "How each unit runs after the recommended retrofit",
        [*columns, *(Column(end, TEMPERATURE) for end in ends)],
        rows,
    )
    return replace(table, in_pdf=1 < len(design.modes) <= 4)


def _capital(case: Case, plan: Plan) -> Table:
    option, own = plan.option, plan.option.costs
    rows: list[list[Cell]] = [
        [f"More area in {s.id}" if s.id in option.design.owned else f"{s.id}, new: {s.kind}", s.added_area, s.installed]
        for s in option.shells
        if s.added_area or s.installed
    ]
    words = {
        "branch": "A branch on {side}",
        "bypass": "A bypass round {tag}",
        "repipe": "Repiping {tag} to {side}",
        "resequence": "Moving {tag} along {side}",
    }
    for valve in (valve for valve in option.valves if valve.installed):
        item = words[valve.purpose].format(side=side_name(case, valve.side), tag=valve.exchanger)
        rows.append([item, None, valve.installed])
    lines = own.piping + own.fluid - (own.installed - plan.returns.investment)
    rows += [["Lines between plants, with their pumps and fluid", None, lines]] if abs(lines) > 1 else []
    rows += [["Total", None, plan.returns.investment]] if rows else []
    columns = [Column("Item"), Column("Area", AREA), Column("Installed cost", MONEY)]
    return Table("Capital of the retrofit", columns, rows, bold=[-1])
