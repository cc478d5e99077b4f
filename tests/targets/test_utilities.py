import pytest
from hypothesis import given

from hxreport.case import ForbiddenMatch, Utility
from hxreport.targets.plants import target_plants
from hxreport.targets.restrictions import price_restrictions
from tests.random_sites import sites
from tests.support import make_case, stream

FEED = stream("A/Feed", 90, 190, 1000)


def loads(*streams, **options):
    case, plants = target_plants(make_case(*streams, **options))
    return case, {item.utility.name: item.load for item in plants[0].utility_loads}


def test_the_cheaper_level_takes_all_that_it_can_reach():
    _, found = loads(FEED, utilities=(Utility("HP", True, 250, 250, 100), Utility("LP", True, 140, 140, 60)))
    assert found == pytest.approx({"HP": 600, "LP": 400})


def test_a_dearer_low_level_is_left_unused():
    _, found = loads(FEED, utilities=(Utility("HP", True, 250, 250, 50), Utility("LP", True, 140, 140, 60)))
    assert found == pytest.approx({"HP": 1000, "LP": 0})


def test_a_glide_is_limited_by_its_shape():
    # The oil runs from 160 to 120 °C, so it can heat the feed from 90 to 150 °C and no further.
    _, found = loads(FEED, utilities=(Utility("HP", True, 250, 250, 100), Utility("Oil", True, 160, 120, 10)))
    assert found == pytest.approx({"HP": 400, "Oil": 600})


def test_a_glide_that_ends_below_the_pinch_is_not_used():
    case, found = loads(FEED, utilities=(Utility("Flue gas", True, 400, 50, 10),))
    assert found == pytest.approx({"Flue gas": 0, "Steam (added)": 1000})
    assert "Steam (added)" in case.notes[0]


def test_a_weak_utility_is_topped_up_and_the_addition_is_declared():
    case, found = loads(FEED, utilities=(Utility("LP", True, 140, 140, 60),))
    assert found == pytest.approx({"LP": 400, "Steam (added)": 600})
    assert [(u.name, u.added) for u in case.utilities] == [("LP", False), ("Steam (added)", True)]
    assert len(case.notes) == 1


def test_refrigeration_is_added_only_below_cooling_water():
    _, found = loads(stream("A/Product", 100, 0, 1000))
    assert found == pytest.approx({"Cooling water (added)": 700, "Refrigerant (added)": 300})


def test_a_missing_price_is_assumed_and_declared():
    case, _ = loads(FEED, utilities=(Utility("HP", True, 250, 250),))
    assert case.utilities[0].price == pytest.approx(3.93 / 1093 * 3600 * 1.11 / 0.9 * 8, rel=1e-3)  # gas at 3.93 $/Mcf
    assert "HP has no price" in case.notes[0]


def test_a_forbidden_match_is_respected_and_priced():
    streams = (stream("A/H1", 250, 150, 600), stream("A/H2", 220, 200, 100), FEED)
    case, plants = target_plants(make_case(*streams, forbidden=(ForbiddenMatch("A/H1", "A/Feed"),)))
    assert (plants[0].hot_utility, plants[0].cold_utility) == pytest.approx((900, 600))
    (price,) = price_restrictions(case)
    assert (price.stand_alone, price.cooling) == pytest.approx((600, 600))


def test_flue_gas_gives_what_is_useful_and_needs_no_cooler():
    case, plants = target_plants(make_case(stream("A/Flue", 400, 50, 3500, optional=True), FEED))
    assert (plants[0].hot_utility, plants[0].cold_utility, plants[0].discharged) == pytest.approx((0, 0, 2500))
    assert price_restrictions(case)[0].cooling == pytest.approx(-2500)


@given(sites(plants=(1, 1)))
def test_the_loads_add_up_to_the_targets(case):
    plant = target_plants(case)[1][0]
    totals = [sum(item.load for item in plant.utility_loads if item.utility.hot == hot) for hot in (True, False)]
    assert totals == pytest.approx(
        [plant.hot_utility, plant.cold_utility], abs=1e-7 * max(s.load for s in case.streams)
    )


def test_between_equal_prices_the_milder_steam_is_taken_where_matches_are_restricted():
    steams = [Utility(name, True, level, level, 100) for name, level in (("HP", 250), ("LP", 130), ("MP", 180))]
    streams = stream("P/H", 90, 60, 30), stream("P/C", 20, 80, 120)
    _, (plant,) = target_plants(make_case(*streams, utilities=steams, forbidden=(ForbiddenMatch("P/H", "P/C"),)))
    heating = {x.utility.name: x.load for x in plant.utility_loads if x.utility.hot and x.load}
    assert heating == pytest.approx({"LP": 120})
