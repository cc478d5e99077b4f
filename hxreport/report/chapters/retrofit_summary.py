"""Page 1 for a plant that is built: what to do to which tag, in what order, and what that is worth."""

import math
from collections.abc import Iterator, Sequence

from hxreport.costs.escalation import statement
from hxreport.costs.finance import Returns
from hxreport.decision.retrofit import PER_CHANGE
from hxreport.decision.retrofit_results import Plan, Retrofit
from hxreport.report.chapters.retrofit_words import scope_text, work_sentences
from hxreport.report.document import Block, Callout, Cell, Column, Paragraph, Table
from hxreport.report.quantities import COUNT, DELTA_T, EMISSION, HEAT, MONEY, MONEY_PER_YEAR, YEARS, Units
from hxreport.report.wording import counted, listed
from hxreport.study import Study

MOST_PROJECTS, MOST_SENTENCES, MOST_OPTIONS = 6, 14, 5  # on page 1; the chapter has them all
CLOSE = 0.05  # of the net saving
STRETCHED = 1.1  # times its duty today
ROUTES = {"none": "Improve each plant", "direct": "Direct links", "indirect": "Loops", "steam": "Steam"}


def summary(study: Study, units: Units) -> Iterator[Block]:
    retrofit = study.retrofit
    assert retrofit is not None
    plan = retrofit.recommended
    if plan:
        yield Callout(_recommendation(retrofit, plan, units), "Recommendation.")
        yield project_table(study, retrofit, plan, units, brief=True)
    else:
        yield Callout(_nothing_pays(study, retrofit, units), "Recommendation.")
    yield _comparison(study, retrofit, units)
    if plan and (margin := _margin(retrofit, plan, units)):
        yield Paragraph(margin, "Other options.")
    yield Paragraph(" ".join(_reservations(study, retrofit, units)), "Before you decide.")


def is_brief(retrofit: Retrofit, study: Study, units: Units) -> bool:
    """Whether page 1 has no room for all of the work."""
    plan = retrofit.recommended
    sentences = sum(len(list(work_sentences(study.case, plan, p.actions, units))) for p in retrofit.projects if plan)
    return len(retrofit.projects) > MOST_PROJECTS or sentences > MOST_SENTENCES + len(retrofit.projects)


def project_table(study: Study, retrofit: Retrofit, plan: Plan, units: Units, *, brief: bool) -> Table:
    cut = brief and is_brief(retrofit, study, units)
    shown = retrofit.projects[: MOST_PROJECTS - 1] if cut and retrofit.projects[MOST_PROJECTS:] else retrofit.projects
    rows: list[list[Cell]] = []
    for number, project in enumerate(shown, 1):
        sentences = list(work_sentences(study.case, plan, project.actions, units))
        room = max(MOST_SENTENCES // len(shown), 3) if cut else len(sentences)
        more = [f"And {counted(len(sentences) - room, 'more item')}."] if sentences[room:] else []
        text = " ".join([*sentences[:room], *more]) or "Reset the bypasses for the most recovery."
        rows.append([str(number), text, *_worth([project.returns])])
    if rest := retrofit.projects[len(shown) :]:
        label = f"{len(shown) + 1}–{len(retrofit.projects)}"
        rows.append([label, f"{len(rest)} further projects.", *_worth([project.returns for project in rest])])
    total: list[list[Cell]] = [["", "All together", *_worth([plan.returns])]] if len(rows) > 1 else []
    columns = [
        Column("No."),
        Column("What to do"),
        Column("Capital", MONEY),
        Column("Saving", MONEY_PER_YEAR),
        Column("Payback", YEARS),
        Column("CO₂ saved", EMISSION),
    ]
    note = "Each project leaves a plant that meets every target, and its saving counts on those before it."
    note += " The chapter on the retrofit lists all the work." if cut else ""
    title = "Projects, in the order to do them" if brief else "All the projects"
    return Table(title, columns, rows + total, note, [-1] if total else [])


def _worth(gains: Sequence[Returns]) -> list[Cell]:
    capital, saving = sum(g.investment for g in gains), sum(g.operating_saving for g in gains)
    return [capital, saving, max(capital, 0.0) / saving if saving > 0 else "never", sum(g.co2_saving for g in gains)]


def _recommendation(retrofit: Retrofit, plan: Plan, units: Units) -> str:
    gain, text, today, after = plan.returns, units.text, retrofit.today.costs, plan.option.costs
    kind = plan.option.design.integration
    means = {"direct": "directly", "indirect": "by a loop", "steam": "by steam"}
    if len(retrofit.searched) == 1:
        opening = "Retrofit with"
    elif kind == "none":
        opening = "Improve the plants and leave them separate, with"
    else:
        opening = f"Join the plants {means[kind]}, so that each can still run alone. That takes"
    years = gain.payback_years or 0.0
    back = f"in {units.number(years, YEARS)} years" if years >= 0.1 else "at once"
    return (
        f"{opening} {scope_text(plan)}. For {text(gain.investment, MONEY)} this saves "
        f"{text(gain.operating_saving, MONEY_PER_YEAR)} and pays back {back}. Heating goes from "
        f"{text(today.hot_utility, HEAT)} to {text(after.hot_utility, HEAT)} and cooling from "
        f"{text(today.cold_utility, HEAT)} to {text(after.cold_utility, HEAT)}."
    )


def _nothing_pays(study: Study, retrofit: Retrofit, units: Units) -> str:
    limits, text = study.case.settings.retrofit, units.text
    bounds = [
        *([f"a budget of {text(limits.budget, MONEY)}"] if limits.budget is not None else []),
        *([f"a payback of {text(limits.max_payback, YEARS)}"] if limits.max_payback else []),
    ]
    within = f" within {listed(bounds)}" if bounds else ""
    return (
        f"Leave the exchangers as they are. No change was found that pays{within}. Today takes "
        f"{text(retrofit.today.costs.hot_utility, HEAT)} of heating, against a target of "
        f"{text(retrofit.diagnosis.hot_target, HEAT)}."
    )


def option_table(retrofit: Retrofit, named: Sequence[tuple[str, Plan | None]], title: str, note: str) -> Table:
    """Today, and then each plan against it."""
    columns = [
        Column("Option"),
        Column("Structural changes", COUNT),
        Column("Heating", HEAT),
        Column("Capital", MONEY),
        Column("Operating cost", MONEY_PER_YEAR),
        Column("Payback", YEARS),
        Column("Net saving", MONEY_PER_YEAR),
    ]
    today = retrofit.today.costs
    rows: list[list[Cell]] = [["Today", None, today.hot_utility, None, today.operating, None, None]]
    for name, plan in named:
        if plan:
            costs, gain = plan.option.costs, plan.returns
            money = gain.investment, costs.operating, gain.payback_years, gain.annual_saving
            rows.append([name, plan.changes, costs.hot_utility, *money])
        else:
            rows.append([f"{name}: none pays", *[None] * (len(columns) - 1)])
    bold = [n for n, (_, plan) in enumerate(named, 1) if plan and plan is retrofit.recommended]
    return Table(title, columns, rows, note=f"The net saving is after the capital charge. {note}", bold=bold or [0])


def on_page_one(retrofit: Retrofit) -> list[tuple[str, Plan | None]]:
    """The best of each route, or else a few by their number of changes; each with the name of its row."""
    if len(retrofit.searched) > 1:
        return [(ROUTES[kind], retrofit.best(kind)) for kind in retrofit.searched]
    plans = retrofit.plans
    ends = [plan for plan in plans if plan is retrofit.recommended or plan is plans[-1]]
    first = [plan for plan in plans if not any(plan is end for end in ends)][: MOST_OPTIONS - len(ends)]
    return [(plan.option.name, plan) for plan in sorted([*first, *ends], key=lambda plan: plan.changes)]


def _comparison(study: Study, retrofit: Retrofit, units: Units) -> Table:
    alone = ", with each plant alone," if len(study.plants) > 1 else ""
    note = f"The target for heating{alone} is {units.text(retrofit.diagnosis.hot_target, HEAT)}."
    if study.economics:
        new = study.economics.recommended.costs
        note += (
            f" As a yardstick, a design from scratch would take {units.text(new.hot_utility, HEAT)} and cost "
            f"{units.text(new.installed, MONEY)} to build and {units.text(new.operating, MONEY_PER_YEAR)} to run."
        )
    return option_table(retrofit, on_page_one(retrofit), "The options against today", note)


def _margin(retrofit: Retrofit, plan: Plan, units: Units) -> str:
    gain, parts = plan.returns, []
    rivals = (other for kind in retrofit.searched if (other := retrofit.best(kind)) and other is not plan)
    if close := [r.option.name for r in rivals if r.returns.annual_saving > (1 - CLOSE) * gain.annual_saving]:
        names = listed(f"“{name}”" for name in close)
        parts.append(f"The net saving of {names} is within {CLOSE:.0%} of it, so let safety and control decide.")
    best = max(retrofit.plans, key=lambda other: other.returns.annual_saving)
    if best is not plan:
        more = units.text(best.returns.annual_saving - gain.annual_saving, MONEY_PER_YEAR)
        parts.append(
            f"“{best.option.name}” nets {more} more, but that is under {PER_CHANGE:.0%} for each further change."
        )
    return " ".join(parts)


def _reservations(study: Study, retrofit: Retrofit, units: Units) -> Iterator[str]:
    case, found, plan = study.case, retrofit.diagnosis, retrofit.recommended
    if case.settings.retrofit.has_prices:
        yield "Changes are priced as the workbook says."
    else:
        yield statement(case.settings)
    yield "Pressure drop, plot space and lost production are not counted."
    used = {side for exchanger in retrofit.today.design.exchangers for side in (exchanger.hot, exchanger.cold)}
    if guessed := [u.name for u in case.utilities if u.name in used and (u.added or u.price_assumed)]:
        yield f"The saving rests on assumed prices for {listed(dict.fromkeys(guessed), 3)}."
    if found.too_close:
        closest = units.text(min(now for now, _ in found.too_close.values()), DELTA_T)
        yield (
            f"Today the approach in {listed(found.too_close, 4)} is below the minimum that every option keeps. To "
            f"allow it, set Exchanger minimum approach to {closest} or less."
        )
    if gross := [f"{a.reading} of {a.tag}" for a in case.adjustments if a.gross]:
        yield f"Check the reading {listed(gross, 3)}, which was set aside as far out."
    if plan and (dirty := [a.exchanger or "" for a in plan.actions if a.kind == "clean"]):
        cost = units.text(sum(unit.cost for unit in found.fouling if unit.tag in dirty), MONEY)
        yield f"It counts on keeping {listed(dirty, 4)} clean, at about {cost} a time, which is not in the figures."
    elif worth := [unit for unit in found.fouling if (unit.saving or 0.0) > unit.cost]:
        top = max(worth, key=lambda unit: unit.saving or 0.0)
        yield (
            f"{top.tag} seems fouled: cleaning it would cost {units.text(top.cost, MONEY)} and could save "
            f"{units.text(top.saving, MONEY_PER_YEAR)}."
        )
    yield from _to_confirm(retrofit, plan) if plan else ()
    if plan and plan.option.warnings:
        yield f"The chapter on the retrofit has {counted(len(plan.option.warnings), 'caution')}."
    if retrofit.cut_short:
        yield "The time limit cut the search short; a longer one may find more."


def _to_confirm(retrofit: Retrofit, plan: Plan) -> Iterator[str]:
    design, now = plan.option.design, {e.id: e.largest_duty for e in retrofit.today.design.exchangers}
    if repiped := dict.fromkeys(action.exchanger or "" for action in plan.actions if action.kind == "repipe"):
        yield f"Confirm the material and design pressure of {listed(repiped, 4)} for the new service."
    unsized = (e for e in design.exchangers if design.owned.get(e.id) == math.inf)
    if stretched := [e.id for e in unsized if e.largest_duty > STRETCHED * now.get(e.id, 0.0)]:
        yield f"It asks more of {listed(stretched, 4)} than today; give the area to have that checked."
