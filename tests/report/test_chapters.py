from dataclasses import replace

import pytest

from hxreport import load_case
from hxreport.case import ForbiddenMatch, Plant
from hxreport.report.document import Bullets, Callout, Figure, Paragraph
from hxreport.report.figures.cascades import side_by_side
from hxreport.report.figures.grid import GridFigure
from hxreport.report.figures.site_map import is_to_scale, site_map
from hxreport.report.quantities import Units
from hxreport.study import run_study
from hxreport.targets.results import Transfer
from tests.report.builders import blocks_of, pair_study, table_named
from tests.report.legibility import defects
from tests.support import example, make_case, stream


def prose(blocks):
    return " ".join(f"{b.lead} {b.text}" for b in blocks if isinstance(b, Paragraph | Callout)).replace("\u00a0", " ")


def unreadable(blocks):
    return [(block.name, fault) for block in blocks if isinstance(block, Figure) for fault in defects(block.drawing)]


@pytest.fixture(scope="module")
def study():
    return pair_study()


@pytest.fixture(scope="module")
def blocks(study):
    return blocks_of(study)


def test_defaults_are_marked_as_assumed(study):
    case = replace(study.case, settings=replace(study.case.settings, given=frozenset({"Steam levels"})))
    rows = table_named(blocks_of(run_study(case, ["targets"])), "Settings")
    sources = {row["Setting"]: row["Source"] for row in rows}
    assert (sources["Steam levels"], sources["Operating hours"]) == ("given", "assumed")


def test_routes_are_compared(blocks):
    rows = table_named(blocks, "Site targets by route")
    heating = {row["Route"]: row["Hot utility"] for row in rows}
    assert heating == pytest.approx(
        {"Stand-alone": 12_000, "Direct": 2000, "Indirect (loop)": 2000, "Indirect (steam)": 6000}
    )
    assert unreadable(blocks) == []


def test_the_bound_stands_beside_the_unit_count(blocks):
    row = table_named(blocks, "The designs and the bounds on their units")[1]
    assert (row["Units built"], row["Match model"], row["Bound of the model"]) == (3, 3, 2)


def test_fewest_units_are_compared_with_least_cost(blocks):
    assert "Nothing cheaper was found" in prose(blocks)


def test_each_option_of_page_one_is_drawn_and_the_recommended_one_is_listed(study, blocks):
    drawn = [block.grid.design.name for block in blocks if isinstance(block, GridFigure) and block.in_pdf]
    assert drawn == ["Direct", "Stand-alone"]
    *rows, total = table_named(blocks, "Units of “Direct”")
    assert [(row["Unit"], row["In service"], row["Duty"]) for row in rows] == [
        ("CU1", "stand-alone", 10_000),
        ("HU1", "always", 2000),
        ("E1", "integrated", 10_000),
    ]
    assert total["Installed cost"] == pytest.approx(study.economics.recommended.costs.exchangers)


def test_changeover_and_match_cases(blocks):
    assert Bullets(["Put E1 in service.", "Take CU1 out of service."]) in blocks
    rows = table_named(blocks, "Matches of “Direct” by their part in the two modes")
    cases = {row["Units"]: row["Case"] for row in rows}
    assert cases == {"CU1": "2", "HU1": "3", "E1": "6"}


def test_checks_pass_and_can_fail(study, blocks):
    assert {row["Result"] for row in table_named(blocks, "Checks")} == {"passed"}
    hotter = replace(study.case, streams=(replace(study.case.streams[0], load=10_500.0), *study.case.streams[1:]))
    assert "These checks failed: heat balance and simulation" in prose(blocks_of(replace(study, case=hotter)))


def test_a_site_with_nothing_to_save_says_so_and_why_on_page_one():
    blocks = blocks_of(run_study(make_case(stream("A/H", 60, 40, 100), stream("B/C", 100, 150, 100)), ["site"]))
    assert "Integration saves nothing. All the heat that the plants reject is too cold" in blocks[0].text
    assert not {"Loops.", "Steam."} & {block.lead for block in blocks if isinstance(block, Paragraph)}


def test_loops_are_said_to_save_more_where_a_stream_stays_in_its_plant():
    streams = stream("A/H", 200, 100, 100), stream("B/C", 50, 90, 40), stream("B/D", 50, 90, 30, stays_in_plant=True)
    assert "can save 70 kW, because a loop also serves" in prose(blocks_of(run_study(make_case(*streams), ["site"])))


def test_restrictions_are_priced_and_matches_listed():
    streams = stream("P/H", 200, 100, 100), stream("P/C", 50, 150, 80)
    blocks = blocks_of(run_study(make_case(*streams, forbidden=(ForbiddenMatch("P/H", "P/C"),)), ["site", "matches"]))
    assert "The costliest is “P/H may not heat P/C”, at up to 80 kW" in prose(blocks)
    assert table_named(blocks, "Fewest matches found") == [
        {"Plant": "P", "Matches": 2, "Lower bound": 2, "Status": "proven fewest"}
    ]


@pytest.mark.parametrize("name", ["unassisted-pair", "assisted-pair", "crude-fcc", "four-plants"])
def test_no_label_overlaps_another_in_the_examples(name):
    study = run_study(load_case(example(name)), ["site"])
    assert unreadable(blocks_of(study)) == []


@pytest.mark.parametrize("spread", [None, 0.0, 1.0])
def test_a_crowded_site_stays_legible(spread):
    names = [f"A plant with quite a long name, number {n}" for n in range(24)]
    kinds = [("H", 1, -60), ("C", 0, 60)]
    streams = [
        stream(f"{name}/{k}", 80 + 9 * n + up, 80 + 9 * n + span, 1e5)
        for n, name in enumerate(names)
        for k, up, span in kinds
    ]
    case = make_case(*streams)
    if spread is not None:
        case = replace(case, plants=tuple(Plant(name, 10, spread * n**3, 5.0) for n, name in enumerate(names)))
    study, small = run_study(case, ["targets"]), pair_study().site
    flows = tuple(
        Transfer(names[a], names[b], "effective", 1e4 + a, 150, 140) for a in range(24) for b in (a - 1, a - 23)
    )
    shares = tuple(replace(small.direct.shares[1], plant=name) for name in names)
    target = replace(small.direct, transfers=flows, shares=shares)
    site = replace(small, plant_cascades={plant.name: plant.cascade for plant in study.plants})
    for drawing in (site_map(case, target, Units()), side_by_side(site, target, study.plants, True, Units())):
        assert list(defects(drawing)) == []


def test_a_loop_may_save_more_than_a_barred_direct_match():
    case = make_case(stream("A/C", 50, 100, 100, stays_in_plant=True), stream("B/H", 200, 150, 200))
    study = run_study(case, ["site"])
    assert study.site.indirect.savings > study.site.direct.savings
    assert "Do not build" not in prose(blocks_of(study))
    wrong = replace(
        study, case=replace(study.case, streams=tuple(replace(s, stays_in_plant=False) for s in case.streams))
    )
    assert "Do not build" in prose(blocks_of(wrong))


@pytest.mark.parametrize(("between", "to_scale"), [((500, 0), False), ((500, 400), True)])
def test_the_map_gives_up_its_scale_before_a_plant_hides_an_arrow(between, to_scale):
    case = make_case(stream("A/H", 200, 150, 200), stream("B/H", 40, 30, 10), stream("C/C", 50, 100, 100))
    places = {"A": (0, 0), "B": between, "C": (1000, 0)}
    case = replace(case, plants=tuple(Plant(name, 10, *place) for name, place in places.items()))
    assert is_to_scale(case, run_study(case, ["site"]).site.direct) == to_scale
