"""How far each input may move, the others staying as they are, before the decision changes."""

from collections.abc import Iterator, Sequence

from hxreport.case import Case
from hxreport.case.prices import energy_prices
from hxreport.costs.results import Option
from hxreport.decision.exposure import Exposure, exposure_of
from hxreport.decision.results import Economics
from hxreport.decision.sensitivity import longest_line, mean_price
from hxreport.decision.steps import Flip, Step


def find_flips(
    case: Case, steps: Sequence[Step], economics: Economics | None, start: Option | None
) -> tuple[Flip, ...]:
    """For each step, input and direction, the nearest. Prices are quoted as those that `start` pays."""
    options = [option for option in (start, *(step.option for step in steps)) if option]
    present, assumed = _present(case, economics, start), assumed_inputs(case, options)
    flips = []
    for step in steps:
        contests = [*_contests(step, economics), *_store_contests(case, step, economics)]
        for name in (name for name, value in present.items() if value):
            found = [
                Flip(name, factor, present[name], name in assumed, step.kind, pays, rival)
                for lead, pays, rival in contests
                for factor, _ in lead.zeros(name)
            ]
            for side in ([flip for flip in found if flip.factor < 1], [flip for flip in found if flip.factor >= 1]):
                flips += sorted(side, key=lambda flip: flip.remoteness)[:1]
    return tuple(sorted(flips, key=lambda flip: flip.remoteness))


def _contests(step: Step, economics: Economics | None) -> Iterator[tuple[Exposure, bool, str | None]]:
    """The cost of each alternative over the verdict, whether the step is taken in it, and with which design."""
    if not step.change or step.verdict not in ("take", "does not pay"):
        return
    joins = step.kind == "joining" and step.option is not None
    yield step.change, not step.taken, step.name if joins and not step.taken else None
    if joins and economics and step.option:
        own = economics.exposures[step.option.design.integration]
        for kind, option in economics.best.items():
            if kind != "none" and option is not step.option and option.feasible:
                lead = economics.exposures[kind] - own
                yield lead if step.taken else lead + step.change, True, option.name


def _store_contests(case: Case, step: Step, economics: Economics | None) -> Iterator[tuple[Exposure, bool, str | None]]:
    """Designs with heat stores against a stand-alone one without, or the reverse."""
    if economics and step.kind == "recovery" and step.verdict in ("take", "none found"):
        for option in (option for option in economics.options if option.design.integration == "none"):
            if option.feasible and bool(option.stores) != bool(economics.base.stores):
                yield exposure_of(case, option) - economics.exposures["none"], True, option.name


def _present(case: Case, economics: Economics | None, start: Option | None) -> dict[str, float]:
    values = {"electricity": energy_prices(case.settings).electricity, "installed": 1.0}
    if start:
        exposure = exposure_of(case, start)
        values |= {name: mean_price(start, exposure, name) for name in ("heating", "cooling")}
    return values | ({"distance": longest_line(economics.best.values())} if economics else {})


def assumed_inputs(case: Case, options: Sequence[Option]) -> set[str]:
    """Those that the workbook leaves blank, for a utility or a line that one of the options uses."""
    sides = {(side, e.plant) for option in options for e in option.design.exchangers for side in (e.hot, e.cold)}
    used = filter(None, (case.utility(name, plant) for name, plant in sides if name not in case.curves))
    assumed = {"heating" if utility.hot else "cooling" for utility in used if utility.price_assumed or utility.added}
    assumed -= {"heating"} if case.settings.is_set("Fuel price") else set()
    assumed |= set() if case.settings.is_set("Electricity price") else {"electricity"}
    known = {frozenset((distance.first, distance.second)) for distance in case.distances}
    for pipe in (pipe for option in options for pipe in option.pipes):
        placed = all(case.plant_by_name[name].x is not None for name in (pipe.start, pipe.end))
        if not (placed or frozenset((pipe.start, pipe.end)) in known or case.settings.is_set("Pipe length")):
            assumed.add("distance")
    return assumed
