"""A map of the site, with an arrow for the heat that each plant sends to another."""

import itertools
import math
from collections import defaultdict

import numpy as np
from matplotlib.path import Path
from matplotlib.transforms import Bbox

from hxreport.case import Case
from hxreport.report.drawing import Drawing
from hxreport.report.drawing.model import Box, Point, overlap
from hxreport.report.figures.style import COLD, GREEN, GREY, INK, MUTED, PALE, SMALLEST_TEXT, WHITE, WIDTH
from hxreport.report.fonts import shortened, text_width
from hxreport.report.quantities import HEAT, LENGTH, Units
from hxreport.targets.results import IntegrationTarget

SIZE = SMALLEST_TEXT
MOST_LINKS = 12
MOST_PLANTS = 8  # on a larger site, only the plants of those links are drawn
HALF = (41.0, 12.0)  # pt: half the width and height of a plant's box
SHORT_ARROW = 24.0  # pt of an arrow that its label must leave in sight
CELL = (2 * HALF[0] + 4, 2 * HALF[1] + 4)
_ALONG = (0.5, 0.38, 0.62, 0.26, 0.74, 0.2, 0.8, 0.14, 0.86)  # places on an arrow at which its label is tried


def is_to_scale(case: Case, target: IntegrationTarget) -> bool:
    """Whether the plants have coordinates, at which each arrow would be in sight."""
    if any(plant.x is None or plant.y is None for plant in case.plants):
        return False
    names = _names(case, links := shown_links(target))
    if len(names) > MOST_PLANTS:  # a ring of so many is no clearer
        return True
    places = _places(case, names, _height(names), to_scale=True)
    for pair in links:
        arrow = _ends(places[pair[0]], places[pair[1]], 0.0)
        boxes = (_box(place, *HALF) for name, place in places.items() if name not in pair)
        if math.dist(*arrow) < SHORT_ARROW or any(_crossings(box, [arrow]) for box in boxes):
            return False
    return True


def shown_links(target: IntegrationTarget) -> dict[tuple[str, str], float]:
    """The heat from supplier to receiver of the largest links."""
    links: dict[tuple[str, str], float] = defaultdict(float)
    for transfer in target.transfers:
        links[transfer.supplier, transfer.receiver] += transfer.heat
    return dict(sorted(links.items(), key=lambda link: -link[1])[:MOST_LINKS])


def _names(case: Case, links: dict[tuple[str, str], float]) -> list[str]:
    """The plants to draw, suppliers first."""
    sent = {plant.name: 0.0 for plant in case.plants}
    for (supplier, receiver), heat in links.items():
        sent[supplier] += heat
        sent[receiver] -= heat
    on_map = {name for pair in links for name in pair} if len(sent) > MOST_PLANTS else set(sent)
    return sorted((name for name in sent if name in on_map), key=lambda name: -sent[name])


def _height(names: list[str]) -> float:
    return min(110 + 20 * len(names), 400)


def site_map(case: Case, target: IntegrationTarget, units: Units) -> Drawing:
    names, to_scale = _names(case, links := shown_links(target)), is_to_scale(case, target)
    linked = {name for transfer in target.transfers for name in (transfer.supplier, transfer.receiver)}
    drawing = Drawing(WIDTH, 70.0 if len(names) == 2 and not to_scale else _height(names))
    places = _places(case, names, drawing.height, to_scale=to_scale)
    taken = [_box(place, *HALF) for place in places.values()]
    arrows = {pair: _ends(places[pair[0]], places[pair[1]], 7.0 * (pair[::-1] in links)) for pair in links}
    for pair, (start, end) in arrows.items():
        drawing.arrow(start, end, GREEN, 0.8 + 3.7 * links[pair] / max(links.values()))
    savings = {share.plant: share.savings for share in target.shares}
    for name, (x, y) in places.items():
        drawing.rectangle(_box((x, y), *HALF), *((PALE, COLD) if name in linked else (WHITE, GREY)))
        drawing.text(shortened(name, 2 * HALF[0] - 4, SIZE, True), (x, y + 4.5), INK, SIZE, "center", bold=True)
        role = "not linked" if name not in linked else "saves no heating"
        role = f"saves {units.text(savings[name], HEAT)}" if savings[name] else role
        drawing.text(shortened(role, 2 * HALF[0] - 2, SIZE), (x, y - 5), MUTED, SIZE, "center")
    for pair, (start, end) in arrows.items():
        text = units.text(links[pair], HEAT)
        if len({case.distance(*other) for other in links}) > 1 or len(links) == 1:
            text += f", {units.text(case.distance(*pair), LENGTH)}"
        spots = [(start[0] + t * (end[0] - start[0]), start[1] + t * (end[1] - start[1])) for t in _ALONG]
        half = text_width(text, SIZE) / 2 + 2
        if pair[::-1] in links or math.dist(start, end) < 2 * half + SHORT_ARROW:
            spots = [_beside(spot, start, end, half) for spot in spots]
        boxes = [_box(spot, half, 5.0) for spot in spots]
        inside = [box for box in boxes if min(box) >= 0 and box[2] <= WIDTH and box[3] <= drawing.height]
        if free := [box for box in inside if not any(overlap(box, other) for other in taken)]:
            others = [arrow for other, arrow in arrows.items() if other != pair]
            taken.append(box := free[int(np.argmin([_crossings(box, others) for box in free]))])
            drawing.rectangle(box, WHITE, GREEN, 0.4)
            drawing.text(text, ((box[0] + box[2]) / 2, (box[1] + box[3]) / 2), INK, SIZE, "center")
    return drawing


def _crossings(box: Box, arrows: list[tuple[Point, Point]]) -> int:
    return sum(Path(arrow).intersects_bbox(Bbox.from_extents(*box).padded(2), filled=False) for arrow in arrows)


def _beside(spot: Point, start: Point, end: Point, half_width: float) -> Point:
    """Where a label would hide a short arrow, or lie on both of two opposite ones, it moves to the outer side."""
    dx, dy = ((b - a) / (math.dist(start, end) or 1.0) for a, b in zip(start, end, strict=True))
    return spot[0] + dy * (half_width + 3), spot[1] - dx * 8.0


def _places(case: Case, names: list[str], height: float, *, to_scale: bool) -> dict[str, Point]:
    """At their coordinates, or else round a ring from left to right. A box that would cover another moves aside."""
    room = np.array([WIDTH, height]) / 2 - np.array(HALF) - 1
    if to_scale:
        points = np.array([(case.plant_by_name[name].x, case.plant_by_name[name].y) for name in names], dtype=float)
        points -= (points.max(axis=0) + points.min(axis=0)) / 2
        points /= (np.abs(points) / room).max() or 1.0
    else:
        angles = math.pi * (1 - 2 * np.arange(len(names)) / len(names))
        angles = angles[np.argsort(np.cos(angles).round(9), kind="stable")]
        points = np.column_stack([np.cos(angles), np.sin(angles)]) * room
    free = list(itertools.product(*(np.arange(-half, half + 1e-6, 6.0).tolist() for half in room)))
    places: dict[str, Point] = {}
    for name, wish in zip(names, points.tolist(), strict=True):
        clear = (spot for spot in (wish, *sorted(free, key=lambda spot: math.dist(spot, wish))) if _clear(spot, places))
        x, y = next(clear)
        places[name] = (x, y)
    return {name: (x + WIDTH / 2, y + height / 2) for name, (x, y) in places.items()}


def _clear(spot: Point, places: dict[str, Point]) -> bool:
    return all(abs(spot[0] - x) >= CELL[0] or abs(spot[1] - y) >= CELL[1] for x, y in places.values())


def _box(centre: Point, half_width: float, half_height: float) -> Box:
    return centre[0] - half_width, centre[1] - half_height, centre[0] + half_width, centre[1] + half_height


def _ends(start: Point, end: Point, aside: float) -> tuple[Point, Point]:
    """From the edge of one box to the edge of another, `aside` of the line between their centres."""
    dx, dy = ((b - a) / math.dist(start, end) for a, b in zip(start, end, strict=True))

    def leaving(centre: Point, way: float) -> Point:
        offset, steps = (aside * dy, -aside * dx), (way * dx, way * dy)
        reach = min((math.copysign(h + 1, d) - o) / d for h, d, o in zip(HALF, steps, offset, strict=True) if d)
        return centre[0] + offset[0] + reach * steps[0], centre[1] + offset[1] + reach * steps[1]

    return leaving(start, 1.0), leaving(end, -1.0)
