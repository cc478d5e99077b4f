"""A batch schedule: what heat stores can recover, the designs with them, and whether they pay."""

from collections.abc import Iterator
from dataclasses import replace

from hxreport.costs.results import Option
from hxreport.decision.storage import Verdict, cycle_hours, most_value, recovered, verdict
from hxreport.report.chapters.design_tables import unit_table
from hxreport.report.document import Block, Callout, Cell, Column, Figure, Heading, Paragraph, Table
from hxreport.report.figures.grid import Grid
from hxreport.report.figures.periods import MOST_ROWS, schedule, store_levels
from hxreport.report.quantities import (
    COUNT,
    ENERGY,
    HEAT,
    HEAT_PRICE,
    MONEY,
    MONEY_PER_YEAR,
    PERCENT,
    TEMPERATURE,
    VOLUME,
    YEARS,
    Quantity,
    Units,
)
from hxreport.report.wording import counted
from hxreport.study import Study

MOST_PLANTS, MOST_UNITS = 12, 30  # listed in the PDF


def summary(study: Study, units: Units) -> Iterator[Block]:
    yield Paragraph(" ".join(_finding(study, units)), "Heat stores.")


def chapter(study: Study, units: Units) -> Iterator[Block]:
    case, found = study.case, verdict(study.economics) if study.economics else None
    yield Heading("Heat stores")
    lead, text = _finding(study, units)
    yield Callout(text, lead)
    caption = f"The schedule of {cycle_hours(case):g} h, with each stream's heat in one cycle."
    caption += f" The {MOST_ROWS} largest streams are shown." * (len(case.curves) > MOST_ROWS)
    yield Figure("schedule", caption, schedule(case, units))
    yield _target_table(study)
    yield _plant_table(study)
    if found and found.stored:
        yield _design_table(study, found)
        yield _store_table(found)
        yield from (_levels(study, option, units) for option in found.stored if _is_recommended(study, option))
        yield _level_table(study, found)


def appendix(study: Study, units: Units) -> Iterator[Block]:
    case, found = study.case, verdict(study.economics) if study.economics else None
    yield Heading("Other designs with heat stores")
    for option in (option for option in (found.stored if found else ()) if not _is_recommended(study, option)):
        yield replace(unit_table(case, option), in_pdf=option.design.units <= MOST_UNITS)
        yield _levels(study, option, units)
        yield from Grid(case, option.design, units, shells=option.shells).figures(option.design.main_mode)


def _is_recommended(study: Study, option: Option) -> bool:
    return study.economics is not None and option is study.economics.recommended


def _levels(study: Study, option: Option, units: Units) -> Figure:
    caption = f"The heat in each store of “{option.name}” over the cycle."
    return Figure(f"store levels {option.name}", caption, store_levels(study.case, option.stores, units))


def method(study: Study, units: Units) -> Iterator[Block]:
    yield Paragraph(
        "The time-slice target adds up the slices' own targets, and the time-average target pools every stream's heat "
        "in a cycle. Heat that passes through a real store pays one approach going in and another coming out; a linear "
        "program over all slices and temperatures gives the most that any number of stores could then recover. A store "
        "is one stratified tank between two fixed temperatures, inside one plant, and ends the cycle as it began. Its "
        "standing loss is paid for at the price of the utility that makes it good. Cycles follow each other through "
        "all the operating hours.",
        lead="Heat stores.",
    )


def _finding(study: Study, units: Units) -> tuple[str, str]:
    """The verdict, and its reasons."""
    assert study.storage is not None
    case, targets, text = study.case, study.storage.targets, units.text
    heating = f"the {text(targets.time_slice.hot, ENERGY)} of heating in a cycle"
    if not targets.limit:
        ideal = f"Ideal stores would recover {text(targets.gap, ENERGY)} of {heating}, but real ones none."
        return "Storage is not worth it.", ideal if targets.gap > 1e-6 * max(
            targets.time_slice
        ) else "No store could recover anything."
    most = f"Real stores could recover at most {text(targets.limit, ENERGY)} of {heating}"
    if not study.storage.limits:
        value = text(most_value(case, targets.limit), MONEY_PER_YEAR)
        return (
            "Storage is not worth it.",
            f"{most}, worth under {value}; even ideal ones only {text(targets.gap, ENERGY)}.",
        )
    found = verdict(study.economics) if study.economics else None
    if not found or not found.stored:
        return "No network with stores was found.", f"{most}."
    best, fullest = found.stored[0], min(found.stored, key=lambda option: option.design.heating())
    tanks = f"{counted(len(best.stores), 'store')}, {text(sum(store.volume for store in best.stores), VOLUME)}"
    saved = text(gained, ENERGY) if (gained := _gained(study, found, best)) > 0 else "no heating in"
    own = f"The cheapest design with storage ({tanks}) saves {saved} a cycle"
    nearest = f"{most}, and the fullest design reaches {text(recovered(case, study.storage, fullest), ENERGY)}."
    if found.is_worth_it:
        return "Storage pays.", f"{own}, and {text(found.gain, MONEY_PER_YEAR)} after its capital charge. {nearest}"
    own += f", but costs {text(abs(found.gain), MONEY_PER_YEAR)} more than none."
    if (dearer := found.break_even) is not None:
        own += f" Stores would pay if heating cost {text(dearer, HEAT_PRICE)} more."
    if "heat stores" in study.cut_short:
        return "No store was found to pay before the time ran out.", f"{own} {nearest}"
    return "Storage is not worth it at these prices.", f"{own} {nearest}"


def _gained(study: Study, found: Verdict, option: Option) -> float:
    """The kWh of heating a cycle that a design saves against the best without stores."""
    return (found.plain.design.heating() - option.design.heating()) * cycle_hours(study.case)


def _target_table(study: Study) -> Table:
    assert study.storage is not None
    targets = study.storage.targets
    kinds = {
        "Time slice: no store": targets.time_slice,
        "Real stores: two approaches to pay": targets.real_stores,
        "Time average: ideal stores": targets.time_average,
    }
    rows: list[list[Cell]] = [[name, *own, targets.time_slice.hot - own.hot] for name, own in kinds.items()]
    columns = [
        Column("Target"),
        Column("Heating", ENERGY),
        Column("Cooling", ENERGY),
        Column("Recovered by stores", ENERGY),
    ]
    note = "Each plant stands alone and has its own stores." * (len(study.plants) > 1)
    return Table("Targets for one cycle", columns, rows, note)


def _plant_table(study: Study) -> Table:
    assert study.storage is not None
    plants = {name: study.storage.plants[name] for name in study.case.plant_by_name if len(study.plants) > 1}
    rows: list[list[Cell]] = [
        [name, x.time_slice.hot, x.real_stores.hot, x.time_average.hot] for name, x in plants.items()
    ]
    columns = [Column("Plant"), *(Column(name, ENERGY) for name in ("No store", "Real stores", "Ideal stores"))]
    return Table("Each plant's heating for one cycle", columns, rows, in_pdf=len(rows) <= MOST_PLANTS)


def _design_table(study: Study, found: Verdict) -> Table:
    assert study.storage is not None
    rows: list[list[Cell]] = []
    for option in (found.plain, *found.stored):
        costs, plain = option.costs, found.plain.costs
        saving, outlay = plain.operating - costs.operating, max(costs.installed - plain.installed, 0.0)
        share = recovered(study.case, study.storage, option) / study.storage.targets.gap
        heat = option.design.heating() * cycle_hours(study.case)
        payback: Cell = outlay / saving if saving > 0 else "never"
        against: list[Cell] = [share, payback] if option.stores else [None, None]
        rows.append([option.name, option.design.units, heat, against[0], costs.installed, costs.annualized, against[1]])
    columns = [
        Column("Design"),
        Column("Units", COUNT),
        Column("Heating a cycle", ENERGY),
        Column("Share of the gap", PERCENT),
    ]
    columns += [Column("Installed cost", MONEY), Column("Annual cost", MONEY_PER_YEAR), Column("Payback", YEARS)]
    note = "The gap is that between the time-slice and time-average targets. Payback is against the first row."
    return Table("Designs with and without stores", columns, rows, note, [int(found.is_worth_it)])


def _store_table(found: Verdict) -> Table:
    rows: list[list[Cell]] = [
        [
            option.name,
            x.id,
            x.liquid + ", under pressure" * x.pressurised,
            x.t_hot,
            x.t_cold,
            x.capacity,
            x.volume,
            x.heat_loss,
            x.installed + x.charge_cost,
        ]
        for option in found.stored
        for x in option.stores
    ]
    columns = [
        Column("Design"),
        Column("Store"),
        Column("Liquid"),
        Column("Hot", TEMPERATURE),
        Column("Cold", TEMPERATURE),
    ]
    columns += [
        Column("Capacity", ENERGY),
        Column("Volume", VOLUME),
        Column("Heat loss", HEAT),
        Column("Installed", MONEY),
    ]
    return Table("The stores", columns, rows, "The cost covers the tank, its insulation, liquid and pumps.")


def _level_table(study: Study, found: Verdict) -> Table:
    times = [*(period.start for period in study.case.periods), cycle_hours(study.case)]
    rows: list[list[Cell]] = [
        [option.name, store.id, time, level]
        for option in found.stored
        for store in option.stores
        for time, level in zip(times, store.levels, strict=True)
    ]
    columns = [Column("Design"), Column("Store"), Column("Time", Quantity("h")), Column("Heat held", ENERGY)]
    return Table("Store levels", columns, rows, in_pdf=False)
