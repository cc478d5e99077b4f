"""The papers' design: the network with the fewest units at the energy targets, for one scheme.

The match model gives the count that the papers report, and a bound. Its matches are laid out in stages, which always
works and takes more units; annealing then removes units while the targets stay pinned.
"""

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from hxreport.case import Case
from hxreport.deadline import LEEWAY, Deadline
from hxreport.errors import SolverError
from hxreport.network.check import find_faults
from hxreport.network.design import OPTION_NAMES, Design, MatchBound
from hxreport.synthesis.annealing import Schedule, anneal
from hxreport.synthesis.encoding.problem import Encoding
from hxreport.synthesis.goal import FEWEST_UNITS, Goal
from hxreport.synthesis.matches.engine import fewest_matches
from hxreport.synthesis.matches.model import MatchModel, Scheme, first_mode, match_model, traced_model, unpartitioned
from hxreport.synthesis.peeling import peeled
from hxreport.synthesis.period_units import period_by_period
from hxreport.synthesis.schemes import by_whole_streams
from hxreport.synthesis.searched import Searched
from hxreport.synthesis.staging import staged
from hxreport.targets.reserves import with_reserves
from hxreport.targets.results import Pinch
from hxreport.targets.site import site_pinch
from hxreport.targets.spans import site_spans

MATCHING, REMOVING, FINISHING = 0.25, 0.85, 0.15  # shares: of the time for the match model, and of the work
FULL_EFFORT = 0.03  # s of work for each stream, from which the match model gets all its effort
LARGE = 200  # matches; beyond this the time goes to the layout and not to a second bound
PEELED_FROM, TANGLED = 30, 3  # streams, or units for each stream in the staged layout
STARTS, RESTARTED_UP_TO = 2, 150  # walks from the first layout, if it has no more units; one more goes on from the best
BY_PERIOD, PERIOD_EFFORT = 0.3, 0.05  # for the periods' own networks: of the work and time, and of the matching effort
FEW = 25  # matches; with more, stages common to several periods are not worth trying
WARMTH, MILD = (0.35, 0.1), (0.15, 0.07)  # of the first walk and the others, in the logarithm of what a network lacks
CHEAPEST_OF_AS_FEW = Goal(least_energy=True, unit_charge=20.0)
COOL = (0.015, 0.0005)


def fewest_unit_network(
    case: Case, scheme: Scheme, work: float, deadline: Deadline, most_effort: float = 1.0
) -> Searched:
    """One checked design however little the work or the time; none, and a note, only if the solver fails."""
    case = with_reserves(case)
    effort, rival = min(most_effort, work / FULL_EFFORT / len(case.curves)), Searched()
    if sum(bool(period.streams) for period in case.periods) > 1:
        search = partial(fewest_unit_network, most_effort=PERIOD_EFFORT)
        rival = period_by_period(case, scheme, search, BY_PERIOD * work, deadline.share(BY_PERIOD**LEEWAY))
        work *= 1 - BY_PERIOD
    try:
        model, design, bound = _laid_out(
            by_whole_streams(case), scheme, effort, deadline.share(MATCHING), rival.designs
        )
    except SolverError as error:
        return Searched(notes=(f"The fewest-unit design '{OPTION_NAMES[scheme.integration]}' is missing. {error}",))
    floor, cut_short, first = bound.floor if bound else _fewest_possible(case), rival.cut_short, design
    afresh = STARTS if first.units <= RESTARTED_UP_TO else 1
    afresh *= not (rival.designs and first.units > FEW)  # over several periods, one walk needs all the work
    walks = [(FEWEST_UNITS, MILD if n else WARMTH, REMOVING / (afresh + 1)) for n in range(afresh + 1)]
    steps = [*walks, (CHEAPEST_OF_AS_FEW, COOL, FINISHING)]
    for n, (goal, temperatures, share) in enumerate(steps):
        if n and deadline.passed:
            cut_short = True
        elif design.units > floor or goal.priced:
            schedule = Schedule(*temperatures, share * work, n, 0 if goal.priced else floor)
            own = deadline.share((share / sum(step[2] for step in steps[n:])) ** LEEWAY)
            found = anneal(Encoding(case, first if n < afresh else design, goal), schedule, own)
            cut_short |= found.cut_short
            if found.design and found.design.units <= design.units and not find_faults(case, found.design):
                design = found.design
    if bound and design.units < floor:  # it has left the loads or the loops of the match model
        bound = replace(bound, floor=_fewest_possible(case))
    design = replace(design, name=OPTION_NAMES[scheme.integration], bound=bound, pinches=_pinches(model))
    return Searched((design,), cut_short=cut_short)


def _laid_out(
    case: Case, scheme: Scheme, effort: float, deadline: Deadline, rivals: Sequence[Design]
) -> tuple[MatchModel, Design, MatchBound | None]:
    """The match model, the better of the first layouts, and the bounds unless the solver failed on rounding."""
    model, bound = match_model(case, scheme), None
    with contextlib.suppress(SolverError):
        paper = fewest_matches(model.problem, deadline.share(0.6), effort=effort)
        bounded = paper.count <= LARGE and not deadline.passed
        floor = _floor(model, effort / 3, deadline) if bounded else _fewest_possible(case)
        bound = MatchBound(paper.count, max(paper.lower_bound, floor), floor)
        layouts = [*rivals, staged(model, paper)] if paper.count <= (FEW if rivals else LARGE) else [*rivals]
        tangled = any(layout.units > TANGLED * len(case.curves) for layout in layouts)
        if (len(case.curves) > PEELED_FROM or tangled) and not case.periods:
            layouts.append(peeled(model, partial(_any_layout, scheme, deadline)))
        if sound := [design for design in layouts if not find_faults(case, design)]:
            load = sum(curve.load for curve in case.curves.values())
            return model, min(sound, key=lambda design: (round(design.heating() / load, 6), design.units)), bound
    return model, rivals[0] if rivals else _any_layout(scheme, deadline, case), bound


def _any_layout(scheme: Scheme, deadline: Deadline, case: Case) -> Design:
    """Any network that works. If a glide or rounding spoils the usual one, utilities are kept out of their glides."""
    for cautious in (False, True):
        with contextlib.suppress(SolverError):
            model = match_model(case, scheme, cautious=cautious)
            design = staged(model, fewest_matches(model.problem, deadline, effort=0.0 if cautious else 0.1))
            if not find_faults(case, design):
                return design
    if find_faults(case, design := staged(*traced_model(case, scheme))):
        raise SolverError("No layout passed the re-simulation.")
    return design


def _floor(model: MatchModel, effort: float, deadline: Deadline) -> int:
    """Each pair counts once here, since an exchanger on a split branch may run through a pinch."""
    whole = unpartitioned(model.problem)
    pairs = fewest_matches(whole, deadline.share(0.6), effort=effort)
    floors = [pairs.lower_bound, _fewest_possible(model.case)]
    if len(model.modes) > 1 and pairs.lower_bound < pairs.count:
        floors.append(fewest_matches(first_mode(whole), deadline, effort=effort).lower_bound)
    return max(floors)


def _fewest_possible(case: Case) -> int:
    """Each stream needs a unit, and a unit serves at most one hot stream and one cold."""
    return max(sum(curve.hot == hot and not curve.optional for curve in case.curves.values()) for hot in (True, False))


def _pinches(model: MatchModel) -> dict[str, dict[str, tuple[Pinch, ...]]]:
    """Of each plant in each mode, as far as they lie within its streams."""
    found: dict[str, dict[str, tuple[Pinch, ...]]] = {}
    for mode, cuts in zip(model.modes, model.cuts, strict=True):
        running, found[mode] = model.case.during(mode.period), {}
        for plant in model.case.plant_by_name:
            spans = site_spans(running, running.streams_of(plant))
            levels = dict.fromkeys(model.table.edges[cuts[plant]].tolist()) if spans else {}
            inside = (x for x in levels if min(span.low for span in spans) < x < max(span.high for span in spans))
            found[mode][plant] = tuple(site_pinch(running, plant, level) for level in inside)
    return found
