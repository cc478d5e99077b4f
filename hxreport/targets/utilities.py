"""The least-cost loads of a plant's utilities at its energy target."""

from functools import partial

import numpy as np

from hxreport.case import Case, Utility
from hxreport.case.approach import scale_offset
from hxreport.case.prices import true_price
from hxreport.targets.cascade import Array, Cascade
from hxreport.targets.nodes import gap, process_nodes, utility_node
from hxreport.targets.reserves import reserve_utilities
from hxreport.targets.results import UtilityLoad
from hxreport.targets.transshipment import Transshipment


def is_restricted(case: Case, plant: str) -> bool:
    """Whether anything but temperature limits the matches inside a plant."""
    named = {side for match in case.forbidden for side in (match.hot, match.cold)}
    return any(stream.optional or stream.key in named for stream in case.streams_of(plant))


def place_utilities(case: Case, plant: str, cascade: Cascade) -> tuple[UtilityLoad, ...]:
    """Loads of the listed utilities, and of the reserves needed where those cannot reach."""
    utilities = [*case.utilities_of(plant), *reserve_utilities(case, plant)]
    kinds = ([u for u in utilities if u.hot == hot and not u.added] for hot in (True, False))
    glides_compete = any(len(kind) > 1 and any(u.supply != u.target for u in kind) for kind in kinds)
    if (glides_compete and case.streams_of(plant)) or is_restricted(case, plant):
        loads = _place_by_program(case, plant, utilities)
    else:
        loads = _place_cheapest_first(case, plant, utilities, cascade)
    return tuple(UtilityLoad(plant, u, loads[u]) for u in utilities if loads[u] > 0 or u in case.utilities)


def _harshness(utility: Utility) -> float:
    """Between equal prices the mildest level goes first, which keeps the better one free for other uses."""
    return utility.supply if utility.hot else -utility.supply


def _place_by_program(case: Case, plant: str, utilities: list[Utility]) -> dict[Utility, float]:
    nodes = {utility: utility_node(case, utility, plant) for utility in utilities}
    model = Transshipment([*process_nodes(case, case.streams_of(plant)), *nodes.values()], partial(gap, case))
    ranked = sorted(utilities, key=_harshness)
    tied = len({(u.hot, true_price(case, u)) for u in utilities if not u.added}) < sum(not u.added for u in utilities)
    mildest = {model.loads[nodes[u]]: n / len(ranked) for n, u in enumerate(ranked) if tied and nodes[u] in model.loads}
    solution = model.lock(*model.utility_objectives(), mildest)
    return {utility: model.load(solution, node) for utility, node in nodes.items()}


def _place_cheapest_first(case: Case, plant: str, utilities: list[Utility], cascade: Cascade) -> dict[Utility, float]:
    """Fill the grand composite curve level by level. Levels without a glide are nested, so this is exact for them."""
    offset = scale_offset(case, plant)
    profiles = {u: Cascade.of([utility_node(case, u, plant).spans[0].shifted(-offset)]) for u in utilities}
    points = np.concatenate([cascade.temperatures, *(profile.temperatures for profile in profiles.values())])

    def flows(of: Cascade) -> Array:
        return np.concatenate([of.flow_at(points), of.flow_at(points, below=True)])

    loads = {}
    for hot in (True, False):
        room = flows(cascade)
        ranked = sorted(utilities, key=lambda u: (u.added, true_price(case, u), _harshness(u)))
        for utility in (u for u in ranked if u.hot == hot):
            above = flows(profiles[utility])
            taken = 1 - above if hot else above  # how far 1 kW of this utility lowers the flow at each point
            load = float(np.min(room[taken > 1e-12] / taken[taken > 1e-12]))
            loads[utility] = load if load > cascade.tolerance else 0.0
            room = room - loads[utility] * taken
    return loads
