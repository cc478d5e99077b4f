"""How the choice between networks depends on distance, prices and the estimate itself. They stay as designed."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations

from hxreport.case import Case
from hxreport.costs.appraise import priced
from hxreport.costs.basis import Basis, Factors, basis_of
from hxreport.costs.results import Option
from hxreport.costs.routes import route
from hxreport.costs.supertargets import sweep_approach
from hxreport.deadline import Deadline
from hxreport.decision.draws import ENERGY_SPREAD
from hxreport.decision.exposure import FACTORS, INPUTS, Exposure
from hxreport.decision.results import Crossing, Sensitivity, Sweep, Swing, Tornado
from hxreport.network.design import Integration
from hxreport.targets.results import PlantTargets

NO_SWING = 1e-9  # of the stand-alone annual cost

Best = Mapping[Integration, Option]
Exposures = Mapping[Integration, Exposure]


def study_sensitivity(
    case: Case, plants: Sequence[PlantTargets], best: Best, exposures: Exposures, deadline: Deadline
) -> Sensitivity:
    distance = fuel = None
    if len(best) > 1:
        longest, price = longest_line(best.values()), mean_price(best["none"], exposures["none"], "heating")
        distance = _sweep(best, exposures, "distance", longest) if longest else None
        fuel = _sweep(best, exposures, "heating", price) if price else None
    sweeps = (sweep_approach(case, plant.name, deadline) for plant in plants if not case.periods)  # no average runs
    return Sensitivity(distance, fuel, _tornado(case, best, exposures), tuple(sweep for sweep in sweeps if sweep))


def longest_line(options: Iterable[Option]) -> float:
    return max((pipe.length for option in options for pipe in option.pipes), default=0.0)


def mean_price(option: Option, exposure: Exposure, name: str) -> float:
    """Of its "heating" or its "cooling" per kW·yr, without carbon and the electricity of chillers and fans."""
    load = option.costs.hot_utility if name == "heating" else option.costs.cold_utility
    return exposure.at()[name] / load if load else 0.0


def _sweep(best: Best, exposures: Exposures, name: str, present: float) -> Sweep:
    usable, crossings = {kind for kind, option in best.items() if option.feasible}, []
    for first, second in combinations(best, 2):
        for factor, rising in (exposures[first] - exposures[second]).zeros(name):
            there = {kind: exposure.annualized(**{name: factor}) for kind, exposure in exposures.items()}
            cheapest = {first, second} <= usable and all(there[k] >= there[first] for k in usable - {first, second})
            crossings.append(Crossing(factor, *((first, second) if rising else (second, first)), cheapest))
    annualized = {kind: exposure.along(name) for kind, exposure in exposures.items()}
    return Sweep(present, FACTORS, annualized, tuple(sorted(crossings, key=lambda crossing: crossing.factor)))


def _tornado(case: Case, best: Best, exposures: Exposures) -> Tornado:
    """For the cheapest way to join the plants, or for the stand-alone design when there is none."""
    settings, alone = case.settings.economics, best["none"]
    ranks = {kind: option.rank for kind, option in best.items() if kind != "none"}
    subject = min(ranks, key=ranks.__getitem__, default=alone.design.integration)
    places = {kind: route(basis_of(case), best[kind].design).places for kind in (alone.design.integration, subject)}

    def annualized(kind: Integration, name: str, factor: float) -> float:
        if name in INPUTS or factor == 1 or (name, kind) == ("together", "none"):
            return exposures[kind].annualized(**{name: factor})
        return priced(Basis(case, Factors(**{name: factor})), best[kind].design, places[kind]).costs.annualized

    def result(name: str, factor: float) -> float:
        return annualized("none", name, factor) - (0.0 if subject == "none" else annualized(subject, name, factor))

    ranges = {
        "heating": ("Heating price", 1 - ENERGY_SPREAD, 1 + ENERGY_SPREAD),
        "cooling": ("Cooling price", 1 - ENERGY_SPREAD, 1 + ENERGY_SPREAD),
        "electricity": ("Electricity price", 1 - ENERGY_SPREAD, 1 + ENERGY_SPREAD),
        "installed": ("Installed costs", max(1 - settings.accuracy, 0.01), 1 + settings.accuracy),
        "film": ("Film coefficients", 0.7, 1.3),
        "distance": ("Distance", 0.5, 1.5),
        "together": ("Time together", 0.75, 1 / max(settings.share_together, 1 / 1.25)),
    }
    swings = []
    for name, (label, low, high) in ranges.items():
        below, above = result(name, low), result(name, high)
        if abs(above - below) > NO_SWING * alone.costs.annualized:
            swings.append(Swing(label, (low, high), (below, above)))
    swings.sort(key=lambda swing: -abs(swing.results[1] - swing.results[0]))
    return Tornado(subject, result("heating", 1.0), tuple(swings))
