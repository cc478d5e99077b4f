import json
import math
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hxreport import load_case, run_study
from hxreport.case import Utility
from hxreport.costs.appraise import appraise
from hxreport.deadline import Deadline
from hxreport.decision.retrofit import study_retrofit
from hxreport.decision.retrofit_results import Action
from hxreport.network.check import find_faults
from hxreport.network.walk import simulated
from hxreport.report.chapters.retrofit_words import work_sentences
from hxreport.report.document import Table
from hxreport.report.figures.grid import GridFigure
from hxreport.report.outline import body, summary
from hxreport.report.quantities import Units
from hxreport.report.results_json import to_json, write_json
from hxreport.study import Study, default_sections
from hxreport.synthesis.retrofit.ladder import rung_of
from hxreport.synthesis.retrofit.running import areas_of
from hxreport.synthesis.retrofit.steps import Steps, united
from hxreport.synthesis.retrofit.today import plant_today
from hxreport.targets.plants import target_plants
from tests.retrofit.plants import four_streams, random_plant, studied, unit
from tests.retrofit.test_today import CASES, pair
from tests.support import INPUTS, SHARED, needs_shared


def study_of(case, work):
    case, plants = target_plants(case)
    case, retrofit = study_retrofit(case, work)
    return Study(case, frozenset({"targets", "retrofit"}), plants, retrofit=retrofit)


@pytest.fixture(scope="module")
def site():
    return study_of(load_case(INPUTS / "retrofit.xlsx", {"Max payback": 100}), 1.5)


@settings(max_examples=8)
@given(st.integers(0, 10**6))
def test_every_option_works_and_none_is_dearer_than_doing_nothing(seed):
    case, retrofit = studied(random_plant(seed), 0.1)
    for plan in retrofit.plans:
        assert find_faults(case, plan.option.design) == []
        assert plan.option.costs.annualized < retrofit.today.costs.annualized
    for fewer, more in pairwise(retrofit.plans):
        if fewer.option.design.integration == more.option.design.integration:
            assert fewer.changes < more.changes
            assert fewer.returns.annual_saving < more.returns.annual_saving
    if plan := retrofit.recommended:
        done = [action for project in retrofit.projects for action in project.actions if action.kind != "reset"]
        assert sorted(done, key=str) == sorted(plan.actions, key=str)
        assert sum(p.returns.investment for p in retrofit.projects) == pytest.approx(plan.returns.investment)
        assert all(project.returns.annual_saving > 0 for project in retrofit.projects)


def test_added_area_reaches_the_optimum_of_one_exchanger():
    """The cost 260 · 1000 / (1 + NTU) + 0.1 · 2000 · 20 · NTU is least at 1 + NTU = √65."""
    case = pair(area=20)
    prices = replace(case.settings.retrofit, new_cost=1e6, area_cost=2000.0)
    (plan,) = studied(replace(case, settings=replace(case.settings, retrofit=prices)), 0.1)[1].plans
    ((kind, tag, _, area),) = plan.actions
    assert (kind, tag, area) == ("enlarge", "E", pytest.approx(20 * (math.sqrt(65) - 2), rel=0.01))


@pytest.mark.parametrize("limit", [{"budget": 150_000.0}, {"max_payback": 1.0}])
def test_options_keep_to_a_limit_and_use_it(limit):
    plans = studied(four_streams(**limit), 0.2)[1].plans
    used = [p.returns.investment / 150_000 if "budget" in limit else p.returns.payback_years for p in plans]
    assert 0.9 < max(used) <= 1


def test_the_search_repeats_with_or_without_workers():
    case = target_plants(four_streams())[0]
    with ThreadPoolExecutor(1) as pool:
        runs = [study_retrofit(case, 0.2, executor=executor)[1] for executor in (None, pool)]
    assert runs[0].plans == runs[1].plans != ()
    assert not runs[0].cut_short


def test_with_no_time_left_it_says_so():
    retrofit = study_retrofit(target_plants(four_streams())[0], 100.0, Deadline.after(0))[1]
    assert retrofit.cut_short
    assert retrofit.today.costs.hot_utility == pytest.approx(2700)


def test_joined_plants_still_run_alone(site):
    assert site.retrofit.searched == ("none", "direct", "indirect")
    for kind in ("direct", "indirect"):
        design = site.retrofit.best(kind).option.design
        links = [exchanger for exchanger in design.exchangers if design.is_link(site.case, exchanger)]
        assert design.modes == ("stand-alone", "integrated")
        assert links
        assert all(set(link.modes) == {"integrated"} for link in links)
        assert find_faults(site.case, design) == []


def test_a_plant_with_part_of_the_work_done_needs_no_other_hardware(site):
    today, final = site.retrofit.today.design, site.retrofit.best("none").option.design
    steps = Steps(site.case, today, final)
    pieces, bought = steps.pieces()[0], areas_of(site.case, final)
    stages = [(done, design) for n in range(len(pieces)) if (design := steps.after(done := united(pieces[:n])))]
    assert stages
    for done, design in stages:
        assert find_faults(site.case, design) == []
        for name, area in areas_of(site.case, design).items():
            assert area <= 1.001 * max(today.owned.get(name, 0.0), bought[name] if name in done.exchangers else 0.0)


def test_page_1_lists_the_projects_and_compares_the_routes(site):
    units = Units.of(site.case)
    projects, routes, *_ = (block for block in summary(site, units) if isinstance(block, Table))
    work = " ".join(row[1] for row in projects.rows)
    assert projects.rows[0][1].startswith("Clean E-10")
    assert all(action.exchanger in work for action in site.retrofit.recommended.actions if action.kind == "new")
    assert [row[0] for row in routes.rows] == ["Today", "Improve each plant", "Direct links", "Loops"]
    table = next(b for b in body(site, units) if isinstance(b, Table) and b.title == "Each unit before and after")
    assert {row[0] for row in table.rows} >= {unit.tag for unit in site.case.installed}
    assert to_json(site)["economics"]["baseline"]["operating"] == pytest.approx(site.retrofit.today.costs.operating)


def test_every_option_of_page_1_is_drawn(site):
    drawn = {block.grid.design.name for block in body(site, Units()) if isinstance(block, GridFigure)}
    assert drawn == {"Today", *(site.retrofit.best(kind).option.name for kind in ("none", "direct", "indirect"))}


def test_a_unit_that_is_cleaned_and_enlarged_is_not_said_to_be_short_of_nothing(site):
    plan = site.retrofit.recommended
    actions = Action("clean", "E-102"), Action("enlarge", "E-102", area=100.0)
    assert list(work_sentences(site.case, plan, actions, Units())) == ["Add 100\xa0m² to E-102.", "Clean E-102."]


def test_the_section_runs_by_default_only_with_installed_exchangers():
    bare = load_case(INPUTS / "unassisted-pair.xlsx")
    assert "retrofit" in default_sections(four_streams()) - default_sections(bare)
    assert "lists no installed exchangers" in run_study(bare, ["retrofit"]).case.notes[-1]


@needs_shared
@pytest.mark.parametrize("name", [name for name in CASES if name != "paper-mill"])  # the audit reads no survey
def test_the_options_pass_the_independent_audit(name, tmp_path):
    workbook = SHARED / "retrofit" / f"{name}.xlsx"
    path = write_json(study_of(load_case(workbook, all_periods=True), 0.5), tmp_path / "results.json")
    command = [sys.executable, "-B", SHARED / "tools" / "audit_network.py", workbook, path]
    audit = subprocess.run(command, capture_output=True, check=False)
    assert audit.returncode == 0, audit.stdout
    assert all(option["net_saving"] > 0 for option in json.loads(path.read_bytes())["retrofit"]["options"])


def test_an_exchanger_is_not_repiped_into_a_furnace():
    case = target_plants(four_streams(unit("H1", "HU", "F3", (None, 1), area=70)))[0]
    case = replace(
        case,
        utilities=(*case.utilities, *(Utility(n, True, 400, 400, 100, furnace=n == "Fire") for n in ("Fire", "Oil"))),
    )
    case, today = plant_today(case)

    def on(utility):
        exchangers = tuple(replace(e, hot=utility) if e.id == "H1" else e for e in today.exchangers)
        return rung_of(case, appraise(case, today).costs, simulated(case, replace(today, exchangers=exchangers)))

    assert on("Oil").changes == 1
    assert on("Fire") is None
