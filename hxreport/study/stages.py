"""The sections beyond the plant targets, in the order in which they need each other, and how they share the time.

Searches are bounded by work, in seconds of one core of the reference machine, so that they repeat exactly. The shares
of the time only say when the clock may cut one short.
"""

import traceback
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from hxreport.deadline import Deadline
from hxreport.errors import InputError, SolverError
from hxreport.network.design import Design
from hxreport.progress import Progress
from hxreport.sections import DESIGNING
from hxreport.study import operating
from hxreport.study.results import Study, noted, stopped
from hxreport.targets.reserves import declare
from hxreport.workers import Job, Pool

# Shares of the time that is left when a stage begins, if others follow it.
SITE_TIME, MATCHES_TIME, CONVERSION_TIME = 0.25, 0.3, 0.3
RETROFIT_TIME = 0.8
COSTING_TIME, COSTING_SECONDS = 0.06, 3.0  # the less of the two is kept for sizing, costing and the decision

RETROFIT_WORK, RETROFIT_WORK_ALONE = 0.5, 0.9  # of the time limit


def run_stages(study: Study, deadline: Deadline, progress: Progress, pool: Pool, *, asked: bool) -> Study:
    """`asked` says that the sections were named, and are not the default ones."""
    chosen = study.sections
    if "water" in chosen:
        from hxreport.targets.water import target_water

        study = replace(study, water=target_water(study.case))
    if "storage" in chosen:
        study = operating.with_storage_targets(study)
        chosen |= {"least-cost"} if study.storage and not chosen & DESIGNING else set()
    if "site" in chosen or chosen & DESIGNING:
        study = _site(
            study, deadline if chosen <= {"targets", "site", "water"} else deadline.share(SITE_TIME), progress
        )
    if "matches" in chosen:
        from hxreport.synthesis.matches.plants import match_plants

        own = (
            deadline.share(MATCHES_TIME)
            if chosen & {*DESIGNING, "retrofit", "heat-pumps", "utility-system"}
            else deadline
        )
        study = replace(study, matches=match_plants(study.case, study.plants, own, pool.executor, progress))
    conversions = _start_conversions(study, deadline, progress, pool)
    if "retrofit" in chosen:
        own = deadline.share(RETROFIT_TIME) if chosen & DESIGNING else operating.searching_time(study, deadline)
        changed = _attempt(partial(_retrofit, study, progress, pool), own)
        study = _failed(study, "retrofit", changed) if isinstance(changed, _Failure) else changed
    designs: tuple[Design, ...] = ()
    if chosen & DESIGNING:
        from hxreport.study.networks import with_networks

        searching = Deadline(deadline.end - min(COSTING_SECONDS, COSTING_TIME * deadline.remaining))
        searching = operating.searching_time(study, searching)
        found = _attempt(
            partial(with_networks, study, progress, pool, asked), operating.before_stores(study, searching)
        )
        study, designs = (_failed(study, "networks", found), ()) if isinstance(found, _Failure) else found
    for name, future in conversions.items():
        result = future.result()
        study = _failed(study, name, result) if isinstance(result, _Failure) else replace(study, **{name: result})
    if study.failures and len(study.failures) == len(conversions) + bool(chosen & DESIGNING) + ("retrofit" in chosen):
        failed = SolverError(" ".join(study.case.notes[: len(study.failures)]))
        failed.add_note("\n".join(study.failures))
        raise failed
    if designs and study.storage and study.storage.limits:
        found = _attempt(partial(operating.with_stores, study, designs, progress, pool), searching)
        study, designs = (_failed(study, "heat stores", found), designs) if isinstance(found, _Failure) else found
    if designs:
        from hxreport.decision.economics import evaluate

        progress("Sizing and costing")
        added = [utility for design in designs for utility in design.added_utilities]
        case = declare(study.case, added, "was added because a design cannot be built with the listed utilities alone.")
        study = replace(study, case=case, economics=evaluate(case, study.plants, designs, deadline.share(0.5)))
    if operating.recommended(study):
        rated = _attempt(partial(operating.with_operation, study, progress), deadline)
        study = _failed(study, "robustness", rated) if isinstance(rated, _Failure) else rated
    return study


def _site(study: Study, deadline: Deadline, progress: Progress) -> Study:
    from hxreport.targets.restrictions import price_restrictions
    from hxreport.targets.site import target_site

    progress("Targets across plants")
    if study.periods:
        study = operating.with_period_sites(study, deadline.share(0.7))
    site = target_site(study.case, study.plants, deadline.share(0.8))
    return replace(study, site=site, restrictions=price_restrictions(study.case, deadline))


def _start_conversions(study: Study, deadline: Deadline, progress: Progress, pool: Pool) -> dict[str, Future[Any]]:
    """By the study's field. They need no network, so they run beside the searches for those."""
    jobs: dict[str, Job[Any]] = {}
    if "heat-pumps" in study.sections:
        from hxreport.conversion.heat_pumps.study import study_heat_pumps

        jobs["heat_pumps"] = partial(study_heat_pumps, study.case, study.plants, with_network=True)
    if "utility-system" in study.sections:
        from hxreport.conversion.utility_system.study import study_utility_system

        jobs["utility_system"] = partial(study_utility_system, study.case, study.plants)
    futures = {}
    for done, (name, job) in enumerate(jobs.items()):
        progress(f"Searching: {name.replace('_', ' ')}")
        share = (
            CONVERSION_TIME if study.sections & {*DESIGNING, "retrofit"} else min(pool.width / (len(jobs) - done), 1.0)
        )
        futures[name] = pool.start(partial(_attempt, job), deadline.share(share))
    return futures


def _retrofit(study: Study, progress: Progress, pool: Pool, deadline: Deadline) -> Study:
    from hxreport.decision.retrofit import study_retrofit
    from hxreport.synthesis.schemes import obstacle

    if not study.case.installed:
        return noted(study, "There is no retrofit study, because the workbook lists no installed exchangers.")
    if reason := obstacle(study.case):
        return noted(study, reason)
    loops = [loop for found in study.site.loops[-1:] for loop in found.loops] if study.site else []
    work = (RETROFIT_WORK if study.sections & DESIGNING else RETROFIT_WORK_ALONE) * study.time_limit
    case, retrofit = study_retrofit(study.case, work, deadline, pool.executor, progress, loops)
    return replace(stopped(study, "retrofit", retrofit.cut_short), case=case, retrofit=retrofit)


@dataclass(frozen=True)
class _Failure:
    reason: str
    traceback: str


def _attempt(job: Callable[[Deadline], Any], deadline: Deadline) -> Any:
    """A numerical failure in one search must not cost the user all the others."""
    try:
        return job(deadline)
    except InputError:
        raise
    except SolverError as error:
        return _Failure(str(error), traceback.format_exc())
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        return _Failure(f"This is a defect of hxreport ({error!r}). Please report it.", traceback.format_exc())


def _failed(study: Study, name: str, failure: _Failure) -> Study:
    note = f"The search '{name.replace('_', ' ')}' failed and is left out. {failure.reason}"
    case = replace(study.case, notes=(note, *study.case.notes))
    return replace(study, case=case, failures=(*study.failures, f"{note}\n{failure.traceback}"))
