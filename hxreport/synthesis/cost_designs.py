"""The least-cost designs of a site: stand-alone and each way of joining the plants, with like effort on each.

The plants are searched alone first. Each route then starts both from those networks and from its fewest-unit design.
What a joined network finds for the plants apart goes back to the stand-alone design, so that the comparison is between
the routes and not between their luck. A large site is joined in separate groups of plants, of which those that pay are
kept.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from hxreport.case import Case
from hxreport.case.parts import only_plants
from hxreport.costs.valves import has_practical_rules
from hxreport.deadline import LEEWAY, Deadline
from hxreport.network.design import OPTION_NAMES, Design
from hxreport.network.parts import combined, of_plants, ready_to_join, standing_alone, with_loops_numbered
from hxreport.synthesis.floor import least_possible
from hxreport.synthesis.goal import Goal
from hxreport.synthesis.least_cost import Effort, Improved, Ranked, best_of, fullness, improve, ranked, run_work
from hxreport.synthesis.schemes import LARGEST_GROUP, Route, carriers_of_scheme, groups_of
from hxreport.synthesis.shared_shells import intersect
from hxreport.synthesis.starts import without_recovery
from hxreport.workers import Pool

ALONE, JOINED, AGAIN, LAST = 0.7, 1.4, 0.6, 0.3  # work: plants alone, each route at first and again, plants alone again
TOO_MANY = 3  # units for each stream: a network at the targets of all periods is then a poor start
RULES = 0.1  # and for finding what the practical rules cost
AGREED = 2e-4  # of the annual cost: two searches that end so close need no third
CONTENDING = 0.06  # of the annual cost: how far behind the cheapest route another may be and still win
CONTENDERS_PATIENCE = 8.0  # times the usual; less on a small site, unless there is only the plant alone to search


class CostDesigns(NamedTuple):
    designs: tuple[Design, ...] = ()  # stand-alone first
    rules_cost: float | None = None  # a year, of the practical rules in the cheapest design
    cut_short: bool = False


class _Start(NamedTuple):
    case: Case
    design: Design
    goal: Goal = Goal()
    contends: bool = False  # for the recommendation, so that it gets the work that others spared, and more patience


class _Joined(NamedTuple):
    group: Case
    best: Ranked


class _Search:
    def __init__(self, case: Case, effort: Effort, routes: int, pool: Pool, deadline: Deadline) -> None:
        self.case, self.pool, self.deadline, self.patience = case, pool, deadline, effort.patience
        self.routes = routes
        self.left = ALONE + LAST + routes * (JOINED + AGAIN) + RULES * has_practical_rules(case)
        self.unit, self.seed, self.cut_short = effort.work / self.left, effort.seed, False
        self.spared, self.lead = 0.0, 1.0  # work; and the cheapest route's cost over that of the plants alone
        self.parts = {plant.name: only_plants(case, [plant.name]) for plant in case.plants}

    def run(self, rivals: Sequence[Sequence[_Start]], share: float) -> list[list[Ranked]]:
        """What each set of rival starts finds, the best first. The share of the work goes to them by their size."""
        starts = [start for own in rivals for start in own]
        sizes = [run_work(start.case, len(start.design.modes)) for start in starts]
        work = self.unit * share / (sum(sizes) or 1.0)
        contending = sum(size for size, start in zip(sizes, starts, strict=True) if start.contends)
        extra, self.spared = (self.spared / contending, 0.0) if contending else (0.0, self.spared)
        jobs, works = [], [size * (work + extra * start.contends) for size, start in zip(sizes, starts, strict=True)]
        for n, (case, design, goal, contends) in enumerate(starts):
            times = max(CONTENDERS_PATIENCE * fullness(case) ** (2 if self.routes else 0), 2.0) if contends else 1.0
            jobs.append(partial(improve, case, design, goal, Effort(works[n], times * self.patience, self.seed + n)))
        part = (sum(works) / self.unit if self.unit else share) / (self.left + extra * contending / (self.unit or 1.0))
        results: list[Improved] = self.pool.run(jobs, self.deadline.share(min(part, 1.0) ** LEEWAY), works)
        self.left, self.seed = max(self.left - share, 1e-9), self.seed + len(starts)
        self.spared += sum(result.spared for result in results) + (0.0 if starts else self.unit * share)
        self.cut_short |= any(result.cut_short for result in results)
        found = iter(results)
        return [sorted(filter(None, [next(found).best for _ in own]), key=lambda each: each.rank) for own in rivals]

    def alone(self, others: Sequence[Design]) -> dict[str, list[Ranked]]:
        """By plant, from no recovery and from its part of each of some designs."""
        rivals = []
        for part in self.parts.values():
            pieces, work = [_piece(self.case, d, part) for d in others], self.unit * ALONE / len(self.parts)
            hurried = pieces and run_work(part, len(part.periods)) > work  # over periods, a fresh start cannot catch up
            rivals.append(
                [_Start(part, start) for start in (pieces[-1] if hurried else without_recovery(part), *pieces)]
            )
        return dict(zip(self.parts, self.run(rivals, ALONE), strict=True))

    def alone_again(self, found: dict[str, list[Ranked]], joined: Sequence[_Joined]) -> dict[str, Ranked]:
        """From the two best of each plant, which may be its part of a joined design."""
        rivals = []
        for plant, part in self.parts.items():
            pieces = (_piece(x.group, x.best.design, part) for x in joined if plant in x.group.plant_by_name)
            own = sorted(
                [*found[plant], *filter(None, (ranked(part, piece) for piece in pieces))], key=lambda x: x.rank
            )
            contends = self.lead + CONTENDING >= 1.0
            settled = not contends and _agree(found[plant]) and _agree([own[0], found[plant][0]])
            rivals.append([] if settled else [_Start(part, each.design, contends=contends) for each in (own * 2)[:2]])
        return {plant: (own or found[plant])[0] for plant, own in zip(self.parts, self.run(rivals, LAST), strict=True)}

    def joined(self, routes: Sequence[Route], alone: dict[str, Ranked], others: Sequence[Design]) -> list[_Joined]:
        """The best of each group of plants on each route."""
        tasks, rivals = [(route, group) for route in routes for group in groups_of(self.case, route)], []
        for route, group in tasks:
            kind, goal = route.scheme.integration, Goal(carriers=carriers_of_scheme(group, route.scheme))
            fresh = ready_to_join(group, combined(group, [alone[plant].design for plant in group.plant_by_name]), kind)
            second = best_of(
                *(ranked(group, _for_cost(d)) for d in others if d.integration == kind and group is self.case)
            )
            starts = [fresh, second.design if second else fresh][: 1 if len(tasks) > 2 * len(routes) else 2]
            rivals.append([_Start(group, start, goal) for start in starts])
        first = self.run(rivals, JOINED * len(routes))
        apart = [sum(alone[plant].cost for plant in group.plant_by_name) for _, group in tasks]
        ratios = [own[0].cost / cost if own and cost > 0 else 1.0 for own, cost in zip(first, apart, strict=True)]
        self.lead = min([1.0, *ratios]) if len(tasks) == len(routes) else 1.0
        again = []
        for own, pair, ratio in zip(first, rivals, ratios, strict=True):
            contends = ratio <= self.lead + CONTENDING
            settled = not own or (_agree(own) and not (contends and fullness(pair[0].case) == 1))
            again.append([] if settled else [start._replace(design=own[0].design, contends=contends) for start in pair])
        found = [second or own for own, second in zip(first, self.run(again, AGAIN * len(routes)), strict=True)]
        return [_Joined(group, own[0]) for (_, group), own in zip(tasks, found, strict=True) if own]


def cost_designs(
    case: Case,
    routes: Sequence[Route],
    others: Sequence[Design],
    heating: float,
    effort: Effort,
    pool: Pool,
    deadline: Deadline,
    seeds: Sequence[Design] = (),
) -> CostDesigns:
    """`others` are the fewest-unit designs, `heating` is the plants' own target, and `seeds` are further starts."""
    routes = [route for route in routes if route.is_main]
    search, additive = _Search(case, effort, len(routes), pool, deadline), [d for d in others if d.style == "additive"]
    additive = [d for d in additive if not case.periods or d.units <= TOO_MANY * len(case.curves)]
    fewest = [design for design in additive if design.integration == "none"][:1]
    first = search.alone([*fewest, *(seed for seed in seeds if seed.integration == "none")])
    if not all(first.values()):
        return CostDesigns(cut_short=search.cut_short)
    joined = search.joined(routes, {plant: own[0] for plant, own in first.items()}, [*additive, *seeds])
    alone = search.alone_again(first, joined)
    options = [_assembled(case, alone, [])]
    for kind in dict.fromkeys(each.best.design.integration for each in joined):
        options.append(_assembled(case, alone, [each for each in joined if each.best.design.integration == kind]))
    rules_cost = _rules_cost(search, best_of(*options))
    return CostDesigns(tuple(_named(case, each.design, heating) for each in options), rules_cost, search.cut_short)


def _assembled(case: Case, alone: dict[str, Ranked], joined: Sequence[_Joined]) -> Ranked:
    """The groups that pay, or else the one that loses least, and the other plants alone. Shells may be shared."""

    def loss(each: _Joined) -> tuple[int, float]:
        own = [alone[plant] for plant in each.group.plant_by_name]
        return each.best.shortcomings - sum(x.shortcomings for x in own), each.best.cost - sum(x.cost for x in own)

    kept = [each for each in joined if loss(each) < (0, 0.0)] or sorted(joined, key=loss)[:1]
    parts = [best_of(best, ranked(group, intersect(group, best.design))) or best for group, best in kept]
    for plant, own in alone.items():
        if not any(plant in each.group.plant_by_name for each in kept):
            kind = parts[0].design.integration if kept else "none"
            parts.append(own._replace(design=ready_to_join(case, own.design, kind)) if kept else own)
    design = combined(case, [part.design for part in parts])
    if any(part.design.style == "intersecting" for part in parts):
        design = replace(design, style="intersecting")
    return Ranked(sum(part.shortcomings for part in parts), sum(part.cost for part in parts), design)


def _agree(found: Sequence[Ranked]) -> bool:
    first, *others = found
    return any(x.shortcomings == first.shortcomings and x.cost - first.cost <= AGREED * abs(first.cost) for x in others)


def _piece(case: Case, design: Design, part: Case) -> Design:
    return _for_cost(of_plants(standing_alone(case, design), part.plant_by_name, case))


def _for_cost(design: Design) -> Design:
    return replace(design, objective="cost", at_target=False, bound=None, pinches={})


def _named(case: Case, design: Design, heating: float) -> Design:
    savings = heating - design.heating() if design.integration != "none" else 0.0
    floor = least_possible(case, joined=design.integration != "none")
    name = OPTION_NAMES[design.integration]
    return replace(with_loops_numbered(case, design), name=name, savings=savings, least_possible=floor)


def _rules_cost(search: _Search, best: Ranked | None) -> float | None:
    """What a short search saves once the limits are lifted and valves cost nothing."""
    if best is None or not has_practical_rules(search.case) or len(search.case.curves) > 2 * LARGEST_GROUP:
        return None
    settings = search.case.settings
    free = replace(search.case, settings=replace(settings, design=replace(settings.design, practical=False)))
    search.patience = 1
    (found,) = search.run([[_Start(free, best.design)]], RULES)
    return max(best.cost - found[0].cost, 0.0) if found else None
