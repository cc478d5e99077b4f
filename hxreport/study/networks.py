"""The searches for new networks, and the work that each gets."""

from dataclasses import replace

from hxreport.case.periods import merged
from hxreport.deadline import LEEWAY, Deadline
from hxreport.network.design import Design
from hxreport.network.parts import in_every_period
from hxreport.progress import Progress
from hxreport.sections import DEFAULT_TIME_LIMIT, DESIGNING
from hxreport.study import operating
from hxreport.study.results import Study, noted, stopped
from hxreport.synthesis.cost_designs import CostDesigns, cost_designs
from hxreport.synthesis.least_cost import Effort
from hxreport.synthesis.schemes import obstacle, routes_of, target_heating
from hxreport.synthesis.unit_designs import fits_alone, fits_match_model, unit_designs
from hxreport.targets.reserves import with_reserves
from hxreport.workers import Pool

# Work, as a share of the time limit. A search that is asked for by name, and not by default, gets more.
UNITS_WORK, UNITS_WORK_ALONE, UNITS_WORK_AS_STARTS = 0.15, 0.6, 0.06
COST_WORK, COST_WORK_ASKED = 0.45, 1.4
YARDSTICK_WORK = 0.15  # of their usual work, beside a retrofit
PATIENCE, PATIENCE_ASKED = 3.0, 16.0  # annealing runs without a gain, at the default time limit


def with_networks(
    study: Study, progress: Progress, pool: Pool, asked: bool, deadline: Deadline
) -> tuple[Study, tuple[Design, ...]]:
    """The least-cost designs, and then the fewest-unit ones from which they started."""

    if reason := obstacle(study.case):
        return noted(study, reason), ()
    case, limit = merged(with_reserves(study.case)), study.time_limit
    for_cost = "least-cost" in study.sections or "networks" not in study.sections
    limit *= YARDSTICK_WORK if study.retrofit else 1.0
    routes = routes_of(case, operating.sites_of(study, case)) if study.sections & DESIGNING else []  # stores need none
    for_cost |= not all(fits_match_model(case, route) for route in routes)  # or nothing would join the plants
    for_cost |= not fits_alone(case)
    heating = target_heating(merged(study.case))
    units_work = (
        (UNITS_WORK if "networks" in study.sections else UNITS_WORK_AS_STARTS) if for_cost else UNITS_WORK_ALONE
    )
    cost_work, patience = (
        (COST_WORK_ASKED, PATIENCE_ASKED)
        if asked and study.sections & DESIGNING == {"least-cost"}
        else (COST_WORK, PATIENCE)
    )
    progress("Searching: fewest units")
    own = deadline.share((units_work / (units_work + cost_work)) ** LEEWAY) if for_cost else deadline
    fewest = unit_designs(case, routes, heating, units_work * limit, pool, own, only=not for_cost)
    cheapest = CostDesigns()
    if for_cost:
        progress("Searching: least cost")
        effort = Effort(cost_work * limit, max(PATIENCE, patience * limit / DEFAULT_TIME_LIMIT))
        with pool.or_threads() as both:
            study, seeds = operating.with_average_designs(study, case, limit, both, deadline)
            cheapest = cost_designs(case, routes, fewest.designs, heating, effort, both, deadline, seeds)
    study = stopped(stopped(study, "fewest units", fewest.cut_short), "least cost", cheapest.cut_short)
    study = replace(noted(study, *fewest.notes), rules_cost=cheapest.rules_cost)
    designs = tuple(in_every_period(study.case, design) for design in (*cheapest.designs, *fewest.designs))
    return study, designs if any(design.integration == "none" for design in designs) else ()
