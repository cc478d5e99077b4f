"""The match model with its flows projected out: binaries alone, held by the cuts found so far.

Every valid set of matches meets every cut, so the optimum of this model is a lower bound. It is small, and far tighter
than the relaxation of the transshipment model. Diving, which fixes one match after another, finds the cuts that
branching will need. A search among the sets that meet the cuts finds some that annealing misses.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from hxreport.deadline import Deadline
from hxreport.solver import Program, Solution, Status
from hxreport.synthesis.matches import milp
from hxreport.synthesis.matches.anneal import Chain, anneal
from hxreport.synthesis.matches.blocks import Part, candidates_of
from hxreport.synthesis.matches.cuts import Cut, Shortages
from hxreport.synthesis.matches.flow import Flow
from hxreport.synthesis.matches.weighting import Weighting
from hxreport.targets.cascade import Array

ROOT_ROUNDS, ROOT_CUTS = 40, 20  # the cuts are for each block in a round
LARGE_ROUNDS, LARGE_CUTS = 70, 60  # the same for a part too large to branch on
DIVE_STEPS, DIVE_CUTS = 150, 8
DIVE_WORK, BRANCHING_WORK = 2_000, 1.2e5  # candidates times dives, and times nodes
REFUTING_WORK = 4e5  # candidates times nodes
REACH = 2  # matches above the bound: a dive goes no further, nor does the search by weights
WEIGHTING_WORK, WEIGHTING_CUTS = 4_000, 1_000  # steps for a candidate; cuts that it may add
FINISHING_WORK = 1e7  # nodes that annealing searches from the optimum
NEARLY_TIGHT, BROKEN = 1.05, 0.98  # a cut's left-hand side
WHOLE = 0.01  # a binary this close to 0 or 1 is not fixed


class Tightened(NamedTuple):
    solved: milp.Solved
    cuts: tuple[Cut, ...]  # all that are known, for the next visit


def tighten(
    part: Part,
    tolerance: float,
    floors: Sequence[int],
    best: frozenset[int],
    cuts: Sequence[Cut],
    seed: int,
    deadline: Deadline,
) -> Tightened:
    """Do a bounded amount of work to beat `best` or to prove it. `tolerance` is that of the part's `Flow`."""
    model = _Covering(part, tolerance, floors, best, cuts, np.random.default_rng(seed), deadline)
    if milp.size(part) > milp.LARGEST:
        model.relax(LARGE_ROUNDS, LARGE_CUTS)
    elif (root := model.relax(ROOT_ROUNDS // (4 if cuts else 1), ROOT_CUTS)) is not None:
        if model.open and 0 < len(best) - 1 <= model.bound + REACH:
            model.weigh(root)
        for _ in range(max(1, DIVE_WORK // model.size)):
            if model.open:
                model.dive(root)
        while model.open and model.bound + 1 < len(model.best) and model.refute():
            model.bound += 1
        if model.open and model.bound + 1 == len(model.best):
            model.branch()
    return Tightened(milp.Solved(model.best, model.bound), tuple(model.cuts))


class _Covering:
    def __init__(
        self,
        part: Part,
        tolerance: float,
        floors: Sequence[int],
        best: frozenset[int],
        cuts: Sequence[Cut],
        random: np.random.Generator,
        deadline: Deadline,
    ) -> None:
        self.part, self.tolerance, self.random, self.deadline = part, tolerance, random, deadline
        self.best, self.bound = best, 0
        candidates, heat = candidates_of(part), sum(block.supply.sum() for block in part)
        self.size = len(candidates)
        self.blocks = [Shortages(block, candidates, 2 * tolerance * heat) for block in part]
        self.floors = [(block.paid(), floor) for block, floor in zip(self.blocks, floors, strict=True)]
        self.cuts = list(cuts)

    @property
    def open(self) -> bool:
        return self.bound < len(self.best) and not self.deadline.passed

    def relax(self, rounds: int, most: int) -> Array | None:
        """Raise the bound with rounds of cuts, and return the last optimum."""
        program, opening = self._program(self.cuts), None
        for count in range(1, rounds + 1):
            if not self.open or not (solution := self._solve(program)).found:
                break
            opening, self.bound = solution.values, max(self.bound, milp.rounded_up(solution.objective))
            if not self._separate(program, opening, most):
                break
            if count % 10 == 0:
                program = self._program(cut for cut in self.cuts if cut.met(opening) < NEARLY_TIGHT)
        return opening

    def dive(self, root: Array) -> None:
        """Fix matches at random, adding cuts, until the optimum is whole or out of reach."""
        most = min(len(self.best) - 1, self.bound + REACH)
        tight = [cut.met(root) < NEARLY_TIGHT for cut in self.cuts]
        program = self._program(cut for cut, used in zip(self.cuts, tight, strict=True) if used)
        aside = [cut for cut, used in zip(self.cuts, tight, strict=True) if not used]
        table = np.zeros((len(aside), self.size))
        for row, cut in zip(table, aside, strict=True):
            row[cut.matches] = cut.shares
        for step in range(DIVE_STEPS):
            solution = self._solve(program)
            if self.deadline.passed or not solution.found or milp.rounded_up(solution.objective) > most:
                break
            opening = solution.values
            broken = np.flatnonzero(table @ opening < BROKEN)
            for n in broken:
                program.at_least(aside[n].terms(), 1.0)
            added = len(broken) or self._separate(program, opening, DIVE_CUTS)
            partly = np.flatnonzero((opening > WHOLE) & (opening < 1 - WHOLE))
            if len(partly) and (step % 2 or not added):
                program.bound(int(partly[(opening[partly] * self.random.random(len(partly))).argmax()]), 1.0, 1.0)
            elif not added:
                break

    def weigh(self, root: Array) -> None:
        """Look for smaller sets that meet the cuts. One that fails to carry the heat gives more cuts."""
        flow, cuts, steps = Flow(self.part), list(self.cuts), WEIGHTING_WORK * self.size
        flow.tolerance, most = self.tolerance, len(cuts) + WEIGHTING_CUTS
        while self.open and steps > 0 and len(cuts) < most:
            search = Weighting(self.size, np.argsort(-root, kind="stable")[: len(self.best) - 1], most)
            while self.open and search.steps < steps and len(cuts) < most:
                if not search.walk(cuts, self.random):
                    continue
                if flow.choose(search.table.chosen.tolist()):
                    self.best = frozenset(flow.chosen)
                    break
                opening = np.bincount(search.table.chosen, minlength=self.size).astype(float)
                found = [cut for block in self.blocks for cut in block.cuts(opening, 2, self.random)]
                others = np.flatnonzero(opening == 0)
                cuts += found or [Cut(others, np.ones(len(others)))]
            steps -= search.steps

    def refute(self) -> bool:
        """Whether no set as small as the bound meets the cuts. Asking so little lets the solver fix most matches."""
        program, count = self._program(self.cuts, whole=True), dict.fromkeys(range(self.size), 1.0)
        program.at_most(count, self.bound)
        nodes = max(1, int(REFUTING_WORK / self.size))
        solution = program.minimise(count, self.deadline, nodes=nodes, gap=milp.PROOF_GAP)
        if solution.found:
            self._separate(program, solution.values.round(), ROOT_CUTS)
            self.finish(solution.values)
        return solution.status is Status.INFEASIBLE

    def branch(self) -> None:
        program = self._program(self.cuts, whole=True)
        nodes, count = max(1, int(BRANCHING_WORK / self.size)), dict.fromkeys(range(self.size), 1.0)
        solution = program.minimise(count, self.deadline, start=self.best, nodes=nodes, gap=milp.PROOF_GAP)
        self.bound = max(self.bound, milp.rounded_up(solution.bound))
        if solution.found and self.open and round(solution.objective) < len(self.best):
            self._separate(program, solution.values.round(), ROOT_CUTS)
            self.finish(solution.values)

    def finish(self, opening: Array) -> None:
        """Anneal briefly from the most open matches, one fewer than the best."""
        chain = Chain(self.best, frozenset(np.argsort(-opening, kind="stable")[: len(self.best) - 1].tolist()))
        seed = int(self.random.integers(2**31))
        self.best = anneal(self.part, self.tolerance, chain, self.bound, FINISHING_WORK, seed, self.deadline).best

    def _program(self, cuts: Iterable[Cut], *, whole: bool = False) -> Program:
        program = milp.Proof() if whole else Program()
        for _ in range(self.size):
            program.binary() if whole else program.variable(0.0, 1.0)
        for matches, floor in self.floors:
            program.at_least(dict.fromkeys(matches.tolist(), 1.0), floor)
        for cut in cuts:
            program.at_least(cut.terms(), 1.0)
        return program

    def _solve(self, program: Program) -> Solution:
        return program.minimise(dict.fromkeys(range(self.size), 1.0), self.deadline)

    def _separate(self, program: Program, opening: Array, most: int) -> int:
        found = [cut for block in self.blocks for cut in block.cuts(opening, most, self.random)]
        for cut in found:
            program.at_least(cut.terms(), 1.0)
        self.cuts += found
        return len(found)
