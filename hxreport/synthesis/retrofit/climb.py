"""Filling a ladder by many short annealing runs, each held to a number of changes.

Under such a cap one change can hardly be traded for another within a run. So a run starts from a network with fewer
changes and adds some, from one with more and gives some up, or afresh from today's.
"""

import copy
import math
import random
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

from hxreport.case import Case
from hxreport.deadline import Deadline
from hxreport.network.check import find_faults
from hxreport.network.design import Design
from hxreport.network.installed import structural_changes
from hxreport.synthesis.annealing import Schedule, anneal
from hxreport.synthesis.encoding.problem import Encoding
from hxreport.synthesis.goal import Carrier, Goal
from hxreport.synthesis.retrofit.ladder import Ladder, Rung, has_limits, rung_of, within_limits
from hxreport.workers import Pool

TEAMS = 2  # jobs that search side by side, whatever the number of cores, and pool their finds after each round
ROUNDS = 4
RUN_WORK = 0.002  # s for each stream in each mode, within the next two
SHORTEST_RUN, FEWEST_RUNS = 0.02, 12  # the second for one team in one round
HASTY_RUN = 0.01  # s; with little work, runs are cut down to this before there are fewer of them
MOST_RUNS = 30  # for each stream and installed unit: more only find the same again
OVERHEAD = 0.3  # of a run's work, for converting, pricing and checking its result
TEMPERATURES = (0.001, 0.003, 0.01, 0.03)
FROM_FEWER, FROM_MORE, FROM_SAME = 0.5, 0.75, 0.88  # the share of runs up to each kind of start; the rest start afresh
FROM_SEED = 0.2
FEW = 3  # changes; these counts get a share of the runs of their own
SPARING = 0.12  # the least weight on the bill in a run, under a budget or a payback limit
LEAST_WEIGHT, HALVINGS = 0.02, 9
NO_MOVES = Schedule(-1e9, -1e9, 0.0)  # so far below zero that only the duties are optimised
FEW_MOVES = Schedule(1e-9, 1e-9, 0.0)  # which can bring an idle heater back, but may also drop a new unit too soon
FITTING = 0.02  # s of work in each run, on average, for keeping to such limits


@dataclass(frozen=True)
class Route:
    """One kind of integration: today's network in its modes, and the loops that it may use."""

    case: Case
    start: Design
    carriers: tuple[Carrier, ...] = ()
    seeds: tuple[Design, ...] = ()  # the plants improved on their own, to which links may be added


def climb(
    route: Route, ladder: Ladder, work: float, deadline: Deadline, executor: Executor | None = None
) -> tuple[Ladder, bool]:
    """The ladder after `work` seconds on the reference machine, and whether the clock cut that short."""
    case = route.case
    usual = max(RUN_WORK * len(case.curves) * len(route.start.modes), SHORTEST_RUN)
    runs = round(work / ((1 + OVERHEAD) * usual + FITTING * has_limits(case)) / TEAMS / ROUNDS)
    fewest = max(min(FEWEST_RUNS, round(work / HASTY_RUN / TEAMS / ROUNDS)), 3)
    runs = min(max(runs, fewest), MOST_RUNS * (len(case.curves) + len(case.installed)) // (TEAMS * ROUNDS))
    each = min(usual, work / (1 + OVERHEAD) / (runs * TEAMS * ROUNDS))
    ladder, cut_short = ladder.copy(), False
    for turn in range(ROUNDS):
        teams = [partial(_team, route, ladder.copy(), runs, each, turn * TEAMS + team) for team in range(TEAMS)]
        for found, stopped in Pool(executor).run(teams, deadline, [1.0] * len(teams)):
            ladder.add(rung for rungs in found.rungs.values() for rung in rungs)
            cut_short = cut_short or stopped
        if deadline.passed:
            return ladder, cut_short or turn + 1 < ROUNDS
    return ladder, cut_short


def _team(route: Route, ladder: Ladder, runs: int, work: float, seed: int, deadline: Deadline) -> tuple[Ladder, bool]:
    team = _Team(route, ladder, random.Random(seed), deadline)
    for _ in range(runs):
        team.run(work)
        if deadline.passed:
            return ladder, True
    return ladder, team.cut_short


class _Team:
    def __init__(self, route: Route, ladder: Ladder, dice: random.Random, deadline: Deadline) -> None:
        self.case, self.ladder, self.dice, self.deadline = route.case, ladder, dice, deadline
        self.encoding = Encoding(route.case, route.start, Goal(carriers=route.carriers))
        self.seeds, self.cut_short = route.seeds, False
        self.fewest = (
            2 if route.carriers else self.encoding.problem.must_link
        )  # changes, for the plants to be joined at all

    def run(self, work: float) -> None:
        cap, heat = self.cap(), self.dice.choice(TEMPERATURES)
        schedule = Schedule(heat, heat / 5, work, self.dice.getrandbits(31))
        parent = self.parent(cap)
        if self.seeds and self.dice.random() < FROM_SEED:
            parent = self.seeds[-1 - int(len(self.seeds) * self.dice.random() ** 2)]
            cap = structural_changes(self.case, parent) + self.fewest + self.dice.randint(0, FEW)
        rung = self.annealed(parent, cap, SPARING ** self.dice.random() if has_limits(self.case) else 1.0, schedule)
        if rung and has_limits(self.case) and self.ladder.would_take(rung):
            rung = self.fitted(rung)
        if rung:
            self.ladder.add([rung])

    def cap(self) -> int:
        """Any number up to somewhat beyond the most that pays so far."""
        paying = self.ladder.paying()
        top = paying[-1].changes if paying else min(self.ladder.rungs, default=self.fewest + FEW)
        beyond = top + 2 + top // 2
        if not self.ladder.rungs:
            return self.dice.choice([self.fewest, beyond, beyond + len(self.case.curves)])
        low, high = self.dice.choice([(self.fewest, self.fewest + FEW), (self.fewest + 1, beyond), (top, beyond)])
        return self.dice.randint(low, max(low, high))

    def parent(self, cap: int) -> Design | None:
        counts, draw = sorted(self.ladder.rungs), self.dice.random()
        if draw < FROM_FEWER:
            near = [count for count in counts if count < cap][-self.dice.choice((1, 1, 2)) :]
        elif draw < FROM_MORE:
            near = [count for count in counts if count > cap][: self.dice.choice((1, 2))]
        else:
            near = [count for count in counts if count == cap and draw < FROM_SAME]
        if not near and (draw < FROM_SAME or cap > self.fewest + 2 * FEW):
            near = [count for count in counts if count <= cap][-FEW:]
        if not near:
            return None
        rungs = self.ladder.rungs[self.dice.choice(near)]
        return rungs[int(len(rungs) * self.dice.random() ** 2)].design

    def annealed(self, design: Design | None, cap: int, weight: float, schedule: Schedule) -> Rung | None:
        encoding = Encoding(self.case, design, self.encoding.goal) if design and design.loops else self.encoding
        problem, encoding = encoding.problem._replace(most_changes=cap), copy.copy(encoding)
        encoding.goal, encoding.problem = replace(encoding.goal, most_changes=cap, energy_weight=weight), problem
        _, found, stopped = anneal(encoding, schedule, self.deadline, design)
        self.cut_short = self.cut_short or stopped
        return rung_of(self.case, self.ladder.today, found) if found and not find_faults(self.case, found) else None

    def fitted(self, rung: Rung) -> Rung | None:
        """The same layout with as much area as the limits allow, found by weighing the bill less against capital."""
        best = rung if within_limits(self.case, rung) else None
        low, high, weight, schedule = LEAST_WEIGHT, 1.0, 1.0, self.dice.choice((NO_MOVES, FEW_MOVES))
        for _ in range(HALVINGS):
            found = self.annealed(rung.design, rung.changes, weight, schedule)
            if found and within_limits(self.case, found):
                low, best = weight, found if not best or found.net_saving > best.net_saving else best
            elif found and found.net_saving <= 0:
                low = weight
            else:
                high = weight
            if low == high:
                break
            weight = math.sqrt(low * high)
        return best
