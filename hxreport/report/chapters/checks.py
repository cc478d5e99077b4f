"""Checks made on the results as they are printed, and how far each search is from a proof."""

from collections.abc import Iterator

from hxreport.report.document import Block, Callout, Cell, Column, Heading, Paragraph, Table
from hxreport.report.quantities import HEAT, MONEY_PER_YEAR, PERCENT, Units
from hxreport.report.wording import counted, listed
from hxreport.study import Study

BALANCE_TOLERANCE = 1e-5  # of the largest heat load

Check = tuple[str, str, str]  # its name, what it covers, and what is wrong: empty if it passed


def appendix(study: Study, units: Units) -> Iterator[Block]:
    checks = [*_balances(study, units), *_simulations(study)]
    yield Heading("Checks and bounds")
    if failed := [name.lower() for name, _, fault in checks if fault]:
        yield Callout(f"These checks failed: {listed(failed)}.", "Do not build on this report.", warning=True)
    rows = [(name, scope, f"FAILED: {fault}" if fault else "passed") for name, scope, fault in checks]
    yield Table("Checks", [Column("Check"), Column("What must hold"), Column("Result")], rows)
    yield Paragraph(_proofs(study), "What is proven.")
    if study.economics:
        yield _cost_bounds(study)


def _balances(study: Study, units: Units) -> Iterator[Check]:
    case, site = study.case, study.site
    tolerance = BALANCE_TOLERANCE * max(stream.load for stream in case.streams)

    def within(error: float) -> str:
        return "" if error <= tolerance else f"out by {units.text(error, HEAT)}"

    errors, placed = [], []
    for plant in study.plants:
        surplus = sum(s.load if s.hot else -s.load for s in case.streams_of(plant.name))
        errors.append(abs(surplus + plant.hot_utility - plant.cold_utility - plant.discharged))
        placed.append(abs(sum(item.load for item in plant.utility_loads if item.utility.hot) - plant.hot_utility))
    yield (
        "Heat balance",
        "In each plant, the streams' net surplus equals the cooling less the heating.",
        within(max(errors)),
    )
    yield "Utility loads", "The hot utilities' loads add up to each plant's target.", within(max(placed))
    if site and len(study.plants) > 1:
        carried = max([site.steam.savings, *(found.savings for found in site.loops)])
        # A loop can carry heat where the workbook bars a direct match.
        barred = study.case.forbidden or any(stream.stays_in_plant for stream in study.case.streams)
        excess = max(carried - site.indirect.savings, 0.0 if barred else site.indirect.savings - site.direct.savings)
        yield (
            "Order of savings",
            f"Steam and loops save at most the indirect target{'' if barred else ', and that at most the direct one'}.",
            within(excess),
        )


def _simulations(study: Study) -> Iterator[Check]:
    designs = [option.design for option in study.economics.options] if study.economics else []
    designs += [plan.option.design for plan in study.retrofit.plans] if study.retrofit else []
    if not designs:
        return
    from hxreport.network.check import find_faults

    faults = [f"{design.name}, {fault}" for design in designs for fault in find_faults(study.case, design)]
    scope = (
        f"{counted(len(designs), 'design')}, simulated again in every mode from duties and piping alone: each stream "
        "reaches its target, each temperature agrees, each approach and restriction holds, and no shell has two "
        "services at once."
    )
    yield "Simulation", scope, "; ".join(faults[:3])


def _proofs(study: Study) -> str:
    parts = ["The energy targets are exact for the given data."]
    if study.site and len(study.site.loops) > 1:
        parts.append("The savings of a limited number of loops are the best found; the indirect target bounds them.")
    if unproven := [m.plant for m in study.matches if m.count > m.lower_bound]:
        parts.append(f"The match count is not proven to be the fewest in {listed(unproven)}.")
    if study.economics:
        parts.append("Each design is the best that the search found, and none is proven to be the cheapest.")
    if study.cut_short:
        parts.append(f"The time limit stopped the search for {listed(study.cut_short)}, so another run may differ.")
    parts.append(f"Searching took {study.seconds:.0f} s of the {study.time_limit:g} s allowed." * (study.seconds >= 1))
    return " ".join(parts).strip()


def _cost_bounds(study: Study) -> Table:
    assert study.economics
    rows: list[list[Cell]] = [
        [option.name, cost, bound, 1 - bound / cost]
        for option in study.economics.options
        if (bound := option.design.least_possible) is not None and (cost := option.costs.annualized) > 0
    ]
    columns = [Column("Design"), Column("Annual cost", MONEY_PER_YEAR), Column("Lower bound", MONEY_PER_YEAR)]
    note = "No design of the same kind costs less than the bound. The bound is loose, so the true gap is smaller."
    note += " It does not hold for designs with heat stores." * bool(study.storage)
    return Table("Bounds on the annual cost", [*columns, Column("Gap", PERCENT)], rows, note=note)
