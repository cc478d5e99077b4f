import random
from dataclasses import replace
from itertools import pairwise

import pytest

from hxreport.network.design import Branch, Design, Exchanger, Loop, Split, State
from hxreport.network.modes import modes_of
from hxreport.network.walk import simulated
from hxreport.report.drawing import Drawing, Shape
from hxreport.report.drawing.model import overlap
from hxreport.report.figures.grid import Grid, grid_figures
from hxreport.report.figures.grid.key import CHANGED
from hxreport.report.figures.style import COLD, GREEN, GREY, HOT, INK, LARGE, MUTED, TALL, WIDTH
from hxreport.report.quantities import Units
from hxreport.targets.plants import target_plant
from hxreport.targets.results import Pinch
from tests.report.builders import ALONE, MODES, TOGETHER, UTILITIES, pair_study, tangle
from tests.report.legibility import defects, struck_out
from tests.support import make_case, stream

SIZES = [(0, 1, 2, 1), (1, 1, 4, 7), (0, 2, 4, 14), (1, 3, 6, 40), (1, 1, 2, 45), (0, 1, 40, 70), (0, 16, 4, 95)]


def labels(drawing):
    return {label.text: label for label in drawing.labels}


def middle(box):
    return (box[0] + box[2]) / 2, (box[1] + box[3]) / 2


def joined(drawing, start, end):
    """Whether unbroken lines of one exchanger's colour lead from one point to another."""
    lines = [
        [tuple(round(z, 3) for z in point) for _, point in item.steps]
        for item in drawing.items
        if isinstance(item, Shape) and len(item.steps) == 2 and item.stroke in (INK, GREEN, GREY)
    ]
    reached = {tuple(round(z, 3) for z in start)}
    for _ in range(3):
        reached |= {point for line in lines if reached & set(line) for point in line}
    return tuple(round(z, 3) for z in end) in reached


def assert_sound(drawing):
    written = [(label.box, label.text) for label in drawing.labels]
    assert [*defects(drawing), *struck_out(drawing)] == []
    boxes = [(name, box) for name, own in drawing.spots.items() for box in own]
    for index, (name, box) in enumerate(boxes):
        assert [text for place, text in written if overlap(place, box)] == [name], "no symbol is empty"
        assert not any(overlap(box, other) for _, other in boxes[:index])
    assert all(joined(drawing, *map(middle, own)) for own in drawing.spots.values() if len(own) == 2)


@pytest.mark.parametrize(("seed", "plants", "streams", "exchangers"), SIZES)
def test_any_network_is_legible_on_paper_and_whole_on_the_screen(seed, plants, streams, exchangers):
    case, design = tangle(seed, plants, streams, exchangers, widest=(3, 30)[seed])
    grid = Grid(case, design, Units(us=bool(seed)))
    sheets, (_, whole) = [figure.drawing for figure in grid.figures(MODES[seed], 5)], grid.on_screen(MODES[seed])
    assert len(sheets) <= 5
    assert all(any(s.width <= w + 1e-6 and s.height <= h + 1e-6 for w, h in (LARGE, TALL)) for s in sheets)
    for drawing in (*sheets, whole):
        assert_sound(drawing)
    assert {name: len(own) for name, own in whole.spots.items()} == {
        e.id: (e.hot in case.curves) + (e.cold in case.curves) for e in design.exchangers
    }


def site(seed, plants, streams, units):
    """A network that works: random matches from the cold ends of the cold streams up, then heaters and coolers."""
    dice, rows = random.Random(seed), []
    for key in (f"Plant {p}/{'CH'[i % 2]}{i}" for p in range(plants) for i in range(streams)):
        low = dice.uniform(40, 140)
        ends = (low, low + dice.uniform(30, 100))
        rows.append(stream(key, *(ends[::-1] if "/H" in key else ends), 10 ** dice.uniform(3, 4)))
    case = make_case(*rows, utilities=UTILITIES)
    mode = modes_of(case, joined=True)[-1]
    done, paths, exchangers = dict.fromkeys(rows, 0.0), {row.key: [] for row in rows}, []
    for _ in range(20 * units):
        hot, cold = (dice.choice([row for row in rows if row.hot == kind]) for kind in (True, False))
        duty = dice.uniform(0.1, 0.5) * min(hot.load - done[hot], cold.load - done[cold])
        hot_in, cold_out = hot.supply - done[hot] / hot.cp, cold.target - done[cold] / cold.cp
        works = min(hot_in - cold_out, hot_in - duty / hot.cp - cold_out + duty / cold.cp) > 10
        if works and len(exchangers) + len(rows) < units and (hot.plant == cold.plant or dice.random() < 0.2):
            exchangers.append((f"E{len(exchangers) + 1}", hot.key, cold.key, cold.plant, duty))
            for row in (hot, cold):
                done[row] += duty
                paths[row.key].append(exchangers[-1][0])
    for number, row in enumerate(rows):  # each takes its stream's cold end
        sides = (row.key, "Water") if row.hot else ("Steam", row.key)
        exchangers.append((f"U{number}", *sides, row.plant, row.load - done[row]))
        own = paths[row.key] if row.hot else paths[row.key][::-1]
        if len(own) > 2 and dice.random() < 0.5:
            own[:2] = [Split(tuple(Branch({mode: 0.5}, (name,)) for name in own[:2]))]
        paths[row.key] = (*own, f"U{number}")
    built = tuple(Exchanger(name, name, *rest, {mode: State(duty)}) for name, *rest, duty in exchangers)
    return case, simulated(case, Design("Site", "direct", (mode,), 0.0, built, paths, objective="cost"))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("plants", "streams"), [(1, 8), (1, 24), (2, 10), (9, 4)])
def test_45_units_fit_one_sheet_with_a_line_for_each_match(seed, plants, streams):
    case, design = site(seed, plants, streams, 45)
    (figure,) = grid_figures(case, design, design.main_mode, Units())
    assert len(figure.drawing.spots) == 45
    assert all(len(figure.drawing.spots[e.id]) == 2 for e in design.exchangers if design.is_link(case, e))
    assert_sound(figure.drawing)


def test_each_unit_stands_on_its_true_side_of_any_pinch_that_is_drawn():
    seen = []
    for seed in range(120):
        case, design = site(seed, 1, 6, 9)
        drawing = grid_figures(case, design, design.main_mode, Units())[0].drawing
        edges = [item.steps[0][1][0] for item in drawing.items if isinstance(item, Shape) and item.dash == (4, 2.5)]
        if not edges:
            continue
        (pinch,) = target_plant(case, "Plant 0").pinches
        assert f"Pinch {pinch.hot:.1f} / {pinch.cold:.1f}" in labels(drawing)
        for e in design.exchangers:
            (s,) = e.modes.values()
            over = [s.hot_in - pinch.hot, s.hot_out - pinch.hot] * (e.hot in case.curves)
            over += [s.cold_in - pinch.cold, s.cold_out - pinch.cold] * (e.cold in case.curves)
            true = "above" if min(over) > -0.15 else "below" if max(over) < 0.15 else "across"
            for x, _ in map(middle, drawing.spots[e.id]):
                assert true == ("above" if x < min(edges) else "below" if x > max(edges) else "across")
            seen.append(true)
    assert min(map(seen.count, ("above", "across", "below"))) >= 10


def test_units_keep_their_order_along_each_stream():
    case, design = site(0, 2, 10, 45)
    spots = grid_figures(case, design, design.main_mode, Units())[0].drawing.spots
    for key, path in design.paths.items():
        names = [item for item in path if isinstance(item, str)]
        (y,) = set.intersection(*({round(middle(box)[1], 3) for box in spots[name]} for name in names))
        xs = [x for name in names for x, level in map(middle, spots[name]) if round(level, 3) == y]
        assert all((a < b) == case.curves[key].hot for a, b in pairwise(xs))


def test_a_huge_network_has_one_sheet_with_its_largest_links():
    case, design = site(0, 20, 30, 1500)
    (figure,) = grid_figures(case, design, design.main_mode, Units())
    links = sorted((e for e in design.exchangers if design.is_link(case, e)), key=lambda e: -e.largest_duty)
    assert len(figure.drawing.spots) >= 4
    assert set(figure.drawing.spots) == {e.id for e in links[: len(figure.drawing.spots)]}
    assert f"{len(figure.drawing.spots)} of its 1,500 units" in figure.caption
    assert_sound(figure.drawing)


def test_the_checks_of_legibility_can_fail():
    drawing = Drawing(100, 50)
    for text, place, size in (("one", (10, 10), 7), ("two", (15, 12), 7), ("small", (50, 30), 6), ("out", (95, 40), 7)):
        drawing.text(text, place, MUTED, size)
    drawing.line([(55, 0), (55, 50)], MUTED)
    assert list(defects(drawing)) == ["'one' overlaps 'two'", "'small' is set at 6 pt", "'out' leaves the figure"]
    assert list(struck_out(drawing)) == ["a line crosses 'small'"]


@pytest.fixture(scope="module")
def textbook():
    """Pinched at 90 / 80 °C: a heater and E1 above, E2 and a cooler below."""
    case = make_case(stream("P/Cold", 40, 160, 120), stream("P/Hot", 150, 30, 120), utilities=UTILITIES)
    states = {
        "CU1": ("P/Hot", "Water", State(20, 50, 30, 20, 30)),
        "E2": ("P/Hot", "P/Cold", State(40, 90, 50, 40, 80)),
        "E1": ("P/Hot", "P/Cold", State(60, 150, 90, 80, 140)),
        "HU1": ("Steam", "P/Cold", State(20, 250, 250, 140, 160)),
    }
    units = tuple(Exchanger(name, name, hot, cold, "P", {ALONE: state}) for name, (hot, cold, state) in states.items())
    paths = {"P/Hot": ("E1", "E2", "CU1"), "P/Cold": ("E2", "E1", "HU1")}
    return case, Design("D", "none", (ALONE,), 0, units, paths, pinches={ALONE: {"P": (Pinch(90, 80, 85),)}})


def test_the_fields_convention(textbook):
    (figure,) = grid_figures(*textbook, ALONE, Units())
    found, drawing = labels(figure.drawing), figure.drawing
    places = {text: middle(label.box)[0] for text, label in found.items()}
    assert drawing.width == pytest.approx(WIDTH)
    assert found["Hot"].y > found["Cold"].y
    order = ["160.0", "HU1", "140.0", "E1", "Pinch 90.0 / 80.0", "E2", "50.0", "CU1", "30.0"]
    assert sorted(order, key=places.get) == order
    assert {"H", "C", "60", "40", "90.0", "80.0"} <= set(found)
    heads = {item.fill: item.steps for item in drawing.items if isinstance(item, Shape) and len(item.steps) == 4}
    assert heads[HOT][0][1][0] > heads[HOT][1][1][0], "the hot stream points right"
    assert heads[COLD][0][1][0] < heads[COLD][1][1][0], "the cold stream points left"


def test_no_pinch_line_is_drawn_through_a_network_that_it_does_not_divide(textbook):
    case, design = textbook
    swapped = replace(design, paths={"P/Hot": ("E2", "E1", "CU1"), "P/Cold": ("E1", "E2", "HU1")})
    (figure,) = grid_figures(case, swapped, ALONE, Units())
    assert not any(text.startswith("Pinch") for text in labels(figure.drawing))


def test_a_retrofit_marks_its_units_by_colour_and_by_word(textbook):
    (figure,) = grid_figures(*textbook, ALONE, Units(), {"E2": "new", "CU1": "enlarged"})
    assert {"new", "enlarged", "New or changed"} <= set(labels(figure.drawing))
    assert sum(isinstance(item, Shape) and item.fill == CHANGED for item in figure.drawing.items) == 2 + 1 + 1
    assert_sound(figure.drawing)


def test_a_bypass_is_named_so_that_no_box_is_empty(textbook):
    case, design = textbook
    split = Split((Branch({ALONE: 0.8}, ("E1",)), Branch({ALONE: 0.2}, ()), Branch({ALONE: 0.0}, ())))
    (figure,) = grid_figures(
        case, replace(design, paths={**design.paths, "P/Hot": (split, "E2", "CU1")}), ALONE, Units()
    )
    assert [label.text for label in figure.drawing.labels if "%" in label.text] == ["80%", "bypass 20%"]


def test_idle_units_are_grey_in_their_own_mode_only():
    study = pair_study()
    design = study.economics.options[1].design
    alone, together = (labels(grid_figures(study.case, design, mode, Units())[0].drawing) for mode in MODES)
    assert (alone["E1"].colour, together["CU1"].colour) == (MUTED, MUTED)
    assert MUTED not in (together["E1"].colour, alone["CU1"].colour)
    assert {"shut", "100%", "idle", "Source", "Sink"} <= set(alone)


def test_a_loop_is_a_cold_stream_of_its_supplier_and_a_hot_stream_of_its_receiver():
    case = make_case(stream("A/H", 200, 100, 100), stream("B/C", 50, 150, 100))
    units = (
        Exchanger("E1", "E1", "A/H", "Loop", "A", {TOGETHER: State(100, 200, 100, 80, 180)}),
        Exchanger("E2", "E2", "Loop", "B/C", "B", {TOGETHER: State(100, 180, 80, 50, 150)}),
    )
    loop = Loop("Loop", 180, 80, ("E1",), ("E2",))
    design = Design("D", "indirect", MODES, 100, units, {"A/H": ("E1",), "B/C": ("E2",)}, (loop,))
    (figure,) = grid_figures(case, design, TOGETHER, Units())
    names = [label.text for label in sorted(figure.drawing.labels, key=lambda label: -label.y) if label.x < 5]
    assert names == ["A", "H", "Loop", "B", "Loop", "C"]
    pickup, delivery = (figure.drawing.spots[name][index] for name, index in (("E1", 1), ("E2", 0)))
    legs = [item.steps for item in figure.drawing.items if isinstance(item, Shape) and item.stroke == GREEN]
    levels = pytest.approx([middle(pickup)[1], middle(delivery)[1]])
    assert sum([point[1] for _, point in steps[:2]] == levels for steps in legs) == 2, "two legs close the circuit"


def test_a_steam_main_has_in_each_band_only_the_branches_of_that_plant():
    case = make_case(stream("A/H", 200, 160, 100), stream("B/C", 50, 100, 70), stream("C/C", 50, 100, 30))
    sides = {"E1": ("A/H", "Main", "A", 100), "E2": ("Main", "B/C", "B", 70), "E3": ("Main", "C/C", "C", 30)}
    units = tuple(Exchanger(name, name, *rest, {TOGETHER: State(duty)}) for name, (*rest, duty) in sides.items())
    users = Split((Branch({TOGETHER: 0.7}, ("E2",)), Branch({TOGETHER: 0.3}, ("E3",))))
    paths, main = {"A/H": ("E1",), "B/C": ("E2",), "C/C": ("E3",)}, Loop("Main", 140, 140, ("E1",), (users,))
    design = simulated(case, Design("D", "steam", (TOGETHER,), 100, units, paths, (main,)))
    (figure,) = grid_figures(case, design, TOGETHER, Units())
    texts = [label.text for label in figure.drawing.labels]
    assert (texts.count("Main"), [text for text in texts if "%" in text]) == (3, [])
    assert_sound(figure.drawing)
