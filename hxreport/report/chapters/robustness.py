"""The recommended design with its areas fixed: away from its design point, and with any one plant shut."""

from collections.abc import Iterator, Sequence

from hxreport.case import Case
from hxreport.decision.operability import BAND, BAND_OF_LOAD, Miss, Rating, Robustness
from hxreport.decision.shutdowns import Shutdown
from hxreport.network.limits import FILM_EXPONENT, PHASE_CHANGE, Upset
from hxreport.report.chapters.design_tables import side_name
from hxreport.report.document import Block, Callout, Cell, Column, Heading, Paragraph, Table
from hxreport.report.quantities import AREA, COUNT, DELTA_T, HEAT, MONEY, MONEY_PER_YEAR, Units
from hxreport.report.wording import counted, listed
from hxreport.study import Study

LEAST_SHIFT = 0.05  # K; less would print as zero
MOST_ROWS = 20  # longer tables are only in results.xlsx


def summary(study: Study, units: Units) -> Iterator[Block]:
    assert study.robustness is not None
    parts = [_finding(study, study.robustness, units), _shut_finding(study.shutdowns, units, brief=True)]
    if text := " ".join(filter(None, parts)):
        yield Paragraph(text, "Robustness.")


def chapter(study: Study, units: Units) -> Iterator[Block]:
    found = study.robustness
    assert found is not None
    yield Heading("Robustness")
    text = (
        f"“{found.design}” is rated here with its areas fixed. New ones carry no margin beyond the fouling "
        f"in each U. An outlet is held within {units.text(BAND, DELTA_T)} and {BAND_OF_LOAD:.0%} of its stream's "
        f"load. {_finding(study, found, units)}"
    )
    if found.unrated:
        text += f" Only {listed(found.modes)}, in which most of the area is sized, could be rated."
    if found.bypasses:
        text += f" The rating partly bypasses {listed(found.bypasses, 8)}, with valves that are not in the costs."
    yield Paragraph(text)
    if found.cut_short:
        yield Callout("The time limit ended before every upset was rated. Raise it to see the rest.", warning=True)
    yield _rating_table(study, found, units)
    yield _trim_table(study.case, found)
    if study.shutdowns:
        yield Heading("With one plant shut", 2)
        yield Paragraph(_shut_finding(study.shutdowns, units, brief=False))
        yield _shutdown_table(study.shutdowns)
        yield _shutdown_duties(study.shutdowns)


def method(study: Study, units: Units) -> Iterator[Block]:
    yield Paragraph(
        "Linear programs choose the bypasses, split fractions and loop flows, and each outlet is then judged on duties "
        "that the areas can pass, so a range is one that is sure to be reached. A unit keeps its design correction "
        "factor, a furnace its duty, and a utility, loop or store its temperatures. U falls with the flow to the "
        f"power of {FILM_EXPONENT:g}, and is not taken to rise above its design value. A stream whose first stretch "
        f"spans {units.text(PHASE_CHANGE, DELTA_T)} or less keeps its supply temperature.",
        lead="Robustness.",
    )


def _amount(upset: Upset, like: Upset, units: Units) -> str:
    """The size of an upset, in the terms of another of its kind."""
    if like.hot_supply:
        return units.text(abs(upset.hot_supply), DELTA_T)
    return f"{upset.flow:.0%} of flow" if like.flow != 1 else f"{upset.coefficient:.0%} of U"


def _kind(rating: Rating) -> Upset:
    return rating.stated or (Upset(flow=2.0) if rating.name == "more flow" else Upset(coefficient=0.5))


def _place(case: Case, miss: Miss) -> str:
    stream = side_name(case, miss.stream) + f" in {miss.mode}" * bool(case.periods)
    return f"{miss.exchanger}, for {stream}" if miss.exchanger else stream


def _finding(study: Study, found: Robustness, units: Units) -> str:
    stated = [rating for rating in found.ratings if rating.stated]
    if not stated:
        return ""
    ranges = {rating.name: rating.farthest for rating in found.ratings}
    parts = [f"down to {ranges['turndown'].flow:.0%} of the design flow"]
    parts += [f"with U down to {ranges['fouled'].coefficient:.0%}"] if "fouled" in ranges else []
    shifts = [abs(r.farthest.hot_supply) for r in found.ratings if _kind(r).hot_supply]
    exact = bool(shifts) and min(shifts) < LEAST_SHIFT
    if shifts and not exact:
        parts.append(f"with supply temperatures up to {units.text(min(shifts), DELTA_T)} off")
    text = f"Every outlet keeps its target {listed(parts)}{', but with no margin on supply temperatures' * exact}."
    failing = [rating for rating in stated if rating.misses]
    first = min(failing, key=_margin).first if failing else None
    if first and first.exchanger:
        text += f" {first.exchanger} gives out first."
    if found.trims:
        given, cost = study.case.settings.design, units.text(sum(trim.installed for trim in found.trims), MONEY)
        wanted = [f"{given.fouled:.0%} of U"] * any(rating.name == "fouled" for rating in failing)
        wanted += [f"{units.text(given.supply_deviation, DELTA_T)} off"] * any(_kind(r).hot_supply for r in failing)
        text += f" Holding them at {listed(wanted, word='or') or 'turndown'} takes {cost} more in heaters and coolers."
    return text


def _margin(rating: Rating) -> float:
    """The part of its stated upset to which the outlets are held."""
    moved = (sum(abs(a - b) for a, b in zip(upset, Upset(), strict=True)) for upset in (rating.farthest, _kind(rating)))
    return next(moved) / (next(moved) or 1.0)


def _rating_table(study: Study, found: Robustness, units: Units) -> Table:
    rows: list[list[Cell]] = []
    for rating in found.ratings:
        kind, worst = _kind(rating), next(iter(rating.misses), None)
        reach = _amount(rating.farthest, kind, units) + " or beyond" * (
            rating.first is None and rating.farthest != Upset()
        )
        result = "all held" if rating.stated else None
        if worst:
            by = units.text(worst.kelvin, DELTA_T) if worst.kelvin else units.text(worst.heat, HEAT)
            result = (
                f"{len({miss.stream for miss in rating.misses})} short; {side_name(study.case, worst.stream)} by {by}"
            )
        stated = _amount(rating.stated, kind, units) if rating.stated else None
        rows.append(
            [rating.name.capitalize(), stated, result, reach, rating.first and _place(study.case, rating.first)]
        )
    columns = [*map(Column, ("Upset", "Rated at", "Outlets there", "All held as far as", "Gives out first"))]
    note = "Further apart: hot supplies warmer and cold ones colder. Closer together: the reverse. One upset at a time."
    return Table("The range in which every outlet is held", columns, rows, note, full_width=True)


def _trim_table(case: Case, found: Robustness) -> Table:
    rows: list[list[Cell]] = [
        [
            side_name(case, trim.stream),
            trim.exchanger or "new",
            trim.utility,
            trim.duty,
            trim.area or None,
            trim.installed,
        ]
        for trim in found.trims
    ]
    total: list[list[Cell]] = [
        ["All", "", "", "", sum(t.area for t in found.trims), sum(t.installed for t in found.trims)]
    ]
    columns = [Column("Stream"), Column("Heater or cooler"), Column("Utility"), Column("More duty", HEAT)]
    columns += [Column("More area", AREA), Column("Installed cost", MONEY)]
    note = "Enough for every upset as rated above. It is not in the design's costs, and may not be the cheapest remedy."
    rows += total * (len(rows) > 1)
    bold = [-1] * (len(rows) > 1)
    return Table("What would hold the outlets", columns, rows, note, bold, in_pdf=len(rows) <= MOST_ROWS)


def _shut_finding(shutdowns: Sequence[Shutdown], units: Units, *, brief: bool) -> str:
    if not shutdowns:
        return ""
    if failing := [shutdown for shutdown in shutdowns if shutdown.faults]:
        return f"With {failing[0].plant} shut the others do not hold their targets: {failing[0].faults[0]}."
    worst = max(shutdowns, key=lambda shutdown: shutdown.cost)
    text = "With any one plant shut, the others hold every target"
    text += "" if brief else " temperature, within their areas and minimum approaches"
    if worst.cost <= 1e-6 * abs(worst.usual_bill):
        return f"{text}, and pay no more for it."
    return f"{text}; without {worst.plant} they pay most, {units.text(worst.cost, MONEY_PER_YEAR)} more."


def _shutdown_table(shutdowns: Sequence[Shutdown]) -> Table:
    rows: list[list[Cell]] = [
        [
            x.plant,
            f"NO: {counted(len(x.faults), 'fault')}" if x.faults else "yes",
            len(x.links),
            x.usual_bill,
            x.bill,
            x.cost,
            x.apart_bill,
        ]
        for x in sorted(shutdowns, key=lambda shutdown: -shutdown.cost)
    ]
    bills = ("Bill, all running", "Bill, this one shut", "Cost of the shutdown", "Bill, all apart")
    columns = [Column("Plant shut"), Column("Targets held"), Column("Links at work", COUNT)]
    columns += [Column(name, MONEY_PER_YEAR) for name in bills]
    note = (
        "The bills are for the other plants' utilities, as if the state lasted a year. Each state was simulated again. "
        "It is the cheapest found, and at worst the plants that were joined to the shut one run apart."
    )
    return Table("Each plant shut in turn", columns, rows, note, in_pdf=len(rows) <= 2 * MOST_ROWS)


def _shutdown_duties(shutdowns: Sequence[Shutdown]) -> Table:
    rows: list[list[Cell]] = [
        [shutdown.plant, exchanger.id, str(mode), state.duty]
        for shutdown in shutdowns
        for exchanger in shutdown.network.exchangers
        for mode, state in exchanger.modes.items()
    ]
    columns = [Column("Plant shut"), Column("Unit"), Column("Mode"), Column("Duty", HEAT)]
    return Table("Duties with a plant shut", columns, rows, in_pdf=False)
