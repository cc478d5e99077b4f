"""The least-cost search from one start: annealing again and again from the best so far, until it stops gaining.

Each network is checked and priced by the report's own cost function before it counts. The result is the cheapest
found, with no claim to be the optimum.
"""

import math
from typing import NamedTuple

import numpy as np

from hxreport.case import Case
from hxreport.costs.appraise import priced
from hxreport.costs.basis import basis_of
from hxreport.deadline import Deadline
from hxreport.network.check import find_faults
from hxreport.network.design import Design
from hxreport.synthesis.annealing import Schedule, anneal
from hxreport.synthesis.encoding.problem import Encoding
from hxreport.synthesis.goal import Goal
from hxreport.synthesis.rules import breaches
from hxreport.synthesis.starts import needless_pairs

RUN_WORK = 0.0004  # s, times the number of modes and the square of that of the streams
SHORTEST_RUN = 0.008  # s
SMALL = 12  # streams; fewer have few and deep minima, and get runs that are shorter, hotter and mostly melts
LONGER_FROM, LONGEST = 24.0, 10.0  # a search with more patience than the first makes its runs longer, up to the second
FEWEST_RUNS, MOST_FRUITLESS = 3, 32
REHEATS = (0.004, 0.02)  # the range of a warming run's first temperature, as shares of the typical unit's cost
COOLEST_MELT, HOTTEST_MELT = 0.03, 3.0  # likewise; the second is divided by the number of streams
LINKS_MELT = 2.5  # times those, where a line between plants must be given up to try another
COOLING, FROZEN = 8.0, 0.01  # the first temperature of a run over its last, and the highest last one
TOO_SHORT_TO_MELT = 0.3  # of a full run
GAIN = 3e-4  # of the annual cost; less does not renew the patience


class Effort(NamedTuple):
    work: float  # s at most, on the reference machine
    patience: float = 3.0  # runs without a gain
    seed: int = 0


class Ranked(NamedTuple):
    """A checked design, with what sorts it from the best."""

    shortcomings: int  # a loop or a line that cannot work, breaches of the practical rules, and needless utilities
    cost: float  # a year
    design: Design

    @property
    def rank(self) -> tuple[int, float]:
        return self.shortcomings, self.cost


class Improved(NamedTuple):
    best: Ranked | None  # None if no network of the start's kind was found to work
    cut_short: bool = False
    spared: float = 0.0  # s of its work that it did not need


def run_work(case: Case, modes: int) -> float:
    """Of one full annealing run."""
    return max(RUN_WORK * len(case.curves) ** 2 * modes * fullness(case), SHORTEST_RUN)


def fullness(case: Case) -> float:
    """Below 1 for a small case."""
    return min(max(len(case.curves), 4) / SMALL, 1.0)


def ranked(case: Case, design: Design | None) -> Ranked | None:
    """None for a network that does not work, or that should join plants and does not."""
    if design is None or find_faults(case, design):
        return None
    if design.integration != "none" and not any(design.is_link(case, e) for e in design.exchangers):
        return None
    option = priced(basis := basis_of(case), design)
    needless = needless_pairs(case, design.usual_modes) if design.added_utilities else set()
    faults = len(list(breaches(basis, design))) + sum((e.hot, e.cold) in needless for e in design.exchangers)
    return Ranked(100 * (not option.feasible) + faults, option.costs.annualized, design)


def best_of(*found: Ranked | None) -> Ranked | None:
    return min(filter(None, found), key=lambda each: each.rank, default=None)


def improve(case: Case, start: Design, goal: Goal, effort: Effort, deadline: Deadline) -> Improved:
    """Runs melt the best network and warm it by turns; with too little work for that, they only warm it."""
    best, random, encoding = ranked(case, start), np.random.default_rng(effort.seed), Encoding(case, start, goal)
    full = run_work(case, len(start.modes)) * min(max(effort.patience / LONGER_FROM, 1.0), LONGEST)
    runs, fruitless = max(round(effort.work / full), FEWEST_RUNS), 0
    hotter = (LINKS_MELT if start.integration != "none" else 1.0) / fullness(case) ** 1.5
    cycle = 2 if fullness(case) == 1 else 4  # runs, of which one only warms
    melting = hotter * COOLEST_MELT, hotter * max(HOTTEST_MELT / max(len(case.curves), 8), 2 * COOLEST_MELT)
    for count in range(runs):
        if deadline.passed and (best or count):
            return Improved(best, cut_short=True)
        melts = (
            count % cycle != (effort.seed + 1) % cycle
            and count < runs - 1
            and effort.work / runs > TOO_SHORT_TO_MELT * full
        )
        first = math.exp(random.uniform(*np.log(melting if melts else REHEATS)))
        schedule = Schedule(first, min(first / COOLING, FROZEN), effort.work / runs, int(random.integers(2**31)))
        if best and best.design is not encoding.start and (best.design.loops or encoding.start.loops):
            encoding = Encoding(case, best.design, goal)  # the price of a loop goes by its fluid and temperatures
        found, before = anneal(encoding, schedule, deadline, best.design if best else None), best
        best = best_of(best, ranked(case, found.design))
        if found.cut_short:
            return Improved(best, cut_short=True)
        gained = best and (not before or best.rank < (before.shortcomings, before.cost - GAIN * abs(before.cost)))
        fruitless = 0 if gained else fruitless + 1
        if fruitless >= min(effort.patience, MOST_FRUITLESS):
            return Improved(best, spared=effort.work * (runs - count - 1) / runs)
    return Improved(best)
