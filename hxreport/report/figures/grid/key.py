"""The symbols of a grid diagram, and the key below it that explains those in use."""

from collections.abc import Collection, Iterator

from hxreport.report.drawing import Drawing
from hxreport.report.drawing.model import Box, Point
from hxreport.report.figures.grid.labels import RADIUS, SIZE, half_width, tag_of, usual_utilities
from hxreport.report.figures.grid.wiring import Node
from hxreport.report.figures.style import COLD, GREEN, GREY, HOT, INK, MUTED, RULE, WHITE
from hxreport.report.fonts import shortened, text_width
from hxreport.report.quantities import CP, HEAT, TEMPERATURE, Units

ROW = 15.0  # pt
ENTRY_WIDTH = 130.0
LINK, CHANGED, ZONE = "#CDEFE4", "#FFE066", "#E6E2F0"  # fills


def symbol(drawing: Drawing, at: Point, node: Node) -> Box:
    fill, edge, ink = WHITE, INK, INK
    if node.idle:
        fill, edge, ink = RULE, GREY, MUTED
    elif node.kind in ("heater", "cooler"):
        fill, edge, ink = (HOT, HOT, WHITE) if node.kind == "heater" else (COLD, COLD, WHITE)
    elif node.between_plants:
        fill, edge = LINK, GREEN
    if node.mark:
        fill, ink = CHANGED, INK
    (x, y), half = at, half_width(node)
    drawing.capsule(at, half, RADIUS, fill, edge)
    drawing.text(tag_of(node), at, ink, SIZE, "center")
    return x - half, y - RADIUS, x + half, y + RADIUS


class Key:
    def __init__(self, nodes: Collection[Node], units: Units, temperatures: bool = True) -> None:
        self.entries: list[tuple[Node | None, str]] = []
        usual = usual_utilities(nodes)
        for kind, letter in (("heater", "H"), ("cooler", "C")):
            if name := usual.get(kind):
                others = any(node.kind == kind and node.utility != name for node in nodes)
                sample = Node("heater" if kind == "heater" else "cooler", "", name=letter)
                self.entries.append((sample, shortened(name, ENTRY_WIDTH, SIZE) + ", unless named" * others))
        idle = "Idle in this mode" + ", with when it works" * any(n.idle and n.duty != "idle" for n in nodes)
        samples = (
            ("discharge" in usual, Node("discharge", "", name="D"), "Heat left in the stream"),
            (any(n.between_plants for n in nodes), Node("match", "", name="E", between_plants=True), "Between plants"),
            (any(node.idle for node in nodes), Node("match", "", name="E", idle=True), idle),
            (any(node.mark for node in nodes), Node("match", "", name="E", mark="new"), "New or changed"),
            (any(node.kind == "pinch" and node.twin for node in nodes), None, "Shaded: units that span the pinch"),
        )
        self.entries += [(sample, text) for used, sample, text in samples if used]
        heat, temperature, rate = (units.unit(quantity) for quantity in (HEAT, TEMPERATURE, CP))
        above = f"{temperature} and share of flow" if temperatures else "share of flow"
        self.entries.append((None, f"Above a line: {above}. Below: {heat}. CP in {rate}"))
        if not temperatures:
            self.entries.append((None, f"Margins in {temperature}; results.xlsx has the temperatures between units"))

    def height(self, width: float) -> float:
        return ROW * (1 + max(row for *_, row in self._placed(width)))

    def paint(self, drawing: Drawing) -> None:
        top = self.height(drawing.width)
        for node, text, x, row in self._placed(drawing.width):
            y = top - ROW * (row + 0.5)
            if node:
                symbol(drawing, (x + RADIUS + 1, y), node)
            drawing.text(text, (x + (2 * RADIUS + 4 if node else 0), y), MUTED, SIZE)

    def _placed(self, width: float) -> Iterator[tuple[Node | None, str, float, int]]:
        """Each sample with its text, its x and its row."""
        x, row = 0.0, 0
        for node, text in self.entries:
            length = text_width(text, SIZE) + (2 * RADIUS + 4 if node else 0)
            if x + length > width:
                x, row = 0.0, row + 1
            yield node, text, x, row
            x += length + 10
