"""Draws one sheet of a grid diagram."""

from collections.abc import Sequence

from hxreport.report.drawing import Drawing
from hxreport.report.figures.grid.key import ZONE, Key, symbol
from hxreport.report.figures.grid.labels import BELOW, SIZE, SNUG, colour_of, half_width, notes, title_of
from hxreport.report.figures.grid.pinches import PINCH_TOLERANCE
from hxreport.report.figures.grid.sheet import FOOT, TITLE, Sheet, row_height
from hxreport.report.figures.grid.wiring import Line, Node, Pipe
from hxreport.report.figures.style import GREEN, GREY, INK, MUTED, PALE
from hxreport.report.fonts import shortened, text_width, wrapped

PAD = 4.0  # pt between the columns of the margins
HEAD = 8.0  # pt kept for an arrowhead at each end of a line
LEG = 4.0  # pt between the upright legs of two circuits
NAME_WIDTH = 110.0
EASED = 0.8  # pt by which text below a lane keeps further off, if there is room
PIPE, IDLE_DASH = 1.3, (2.5, 2.0)


class Margins:
    """Column widths: names and temperatures on the left, temperatures and heat-capacity rates on the right."""

    def __init__(self, lines: Sequence[Line]) -> None:
        def widest(texts: list[str]) -> float:
            return max(text_width(text, SIZE) for text in texts)

        self.name = min(widest([line.name for line in lines]), NAME_WIDTH)
        circuits: dict[str, list[Line]] = {}
        for line in (line for line in lines if line.circuit):
            circuits.setdefault(line.name, []).append(line)
        self.circuits = [own for own in circuits.values() if len(own) > 1]
        self.legs = LEG * len(self.circuits)
        inner = widest([text for line in lines for text in line.texts[:2]]) + self.legs + HEAD
        self.left = 3.5 * PAD + self.name + inner
        self.right = 4 * PAD + widest(["CP", *(line.texts[2] for line in lines)]) + inner


class Painter:
    def __init__(self, sheet: Sheet, margins: Margins, key: Key, width: float, pitch: float) -> None:
        self.sheet, self.margins, self.key, self.pitch = sheet, margins, key, pitch
        heights = [row_height(row, pitch) for row in sheet.rows]
        self.drawing = Drawing(width, sum(heights) + key.height(width))
        self.start, self.end = margins.left - HEAD, width - margins.right + HEAD
        places = sheet.places(width - margins.left - margins.right)
        self.x = {node: margins.left + x for node, x in places.items()}
        self.pinches = [node for node in self.x if node.kind == "pinch"]
        self.y: list[float] = []
        top = self.drawing.height + FOOT
        for row, height in zip(sheet.rows, heights, strict=True):
            self.y.append(top - (FOOT + TITLE / 2 if isinstance(row, str) else height / 2))
            top -= height

    def paint(self) -> Drawing:
        plants = [row for row in self.sheet.rows if isinstance(row, str)]
        for plant in plants:
            self.drawing.rectangle((0, self.foot(plant), self.drawing.width, self.head(plant) + TITLE / 2), PALE)
        for node in self.pinches:
            self.pinch(node)
        for number, lines in enumerate(self.margins.circuits, 1):
            self.circuit(lines, LEG * number)
        for plant in plants:
            self.title(plant)
        for row in self.sheet.rows:
            if isinstance(row, tuple) and row[1] == 0:
                self.line(row[0])
        for node in self.x:
            self.upright(node)
        for node in self.x:
            self.label(node)
        self.key.paint(self.drawing)
        return self.drawing

    def level(self, line: Line, lane: int = 0) -> float:
        return self.y[self.sheet.index[line, lane]]

    def head(self, plant: str) -> float:
        return self.y[self.sheet.index[plant]]

    def foot(self, plant: str) -> float:
        last = self.sheet.band(plant)[-1]
        return self.y[last] - row_height(self.sheet.rows[last], self.pitch) / 2 - FOOT / 2

    def title(self, plant: str) -> None:
        y, text = self.head(plant), title_of(plant)
        if self.margins.circuits:  # whose legs pass behind it
            self.drawing.rectangle((0, y - 5, PAD + text_width(text, SIZE + 1, True) + 1, y + 5), PALE)
        self.drawing.text(text, (PAD, y), INK, SIZE + 1, bold=True)
        self.drawing.text("CP", (self.drawing.width - PAD, y), MUTED, SIZE, "right")

    def pinch(self, node: Node) -> None:
        x, y, foot = self.x[node], self.head(node.plant), self.foot(node.plant)
        if node.twin and node.name:
            self.drawing.rectangle((x, foot, self.x[node.twin], y - 5), ZONE)
        self.drawing.line([(x, y - 5), (x, foot)], INK, 0.8, (4, 2.5))
        if node.name:
            self.drawing.text(node.name, (x, y), INK, SIZE, "left" if node.twin else "center")

    def circuit(self, lines: Sequence[Line], offset: float) -> None:
        """The hot leg on the left and the cold leg on the right close a loop from band to band."""
        levels = [self.level(line) for line in lines]
        colour, dash = (GREEN, ()) if any(line.curve for line in lines) else (GREY, IDLE_DASH)
        for end, x in ((self.start, self.start - offset), (self.end, self.end + offset)):
            self.drawing.line([(x, max(levels)), (x, min(levels))], colour, PIPE, dash)
            for y in levels:
                self.drawing.line([(x, y), (end, y)], colour, PIPE, dash)

    def line(self, line: Line) -> None:
        drawing, y, room = self.drawing, self.level(line), self.margins.name + 0.01
        names = wrapped(line.name, room, SIZE, most=2) if self.pitch >= SNUG else [shortened(line.name, room, SIZE)]
        for index, name in enumerate(names):
            drawing.text(name, (PAD, y + 3.7 * (len(names) - 1) - 7.4 * index), INK, SIZE)
        ink = INK if line.curve else MUTED
        drawing.text(line.texts[0], (self.start - self.margins.legs - PAD, y), ink, SIZE, "right")
        drawing.text(line.texts[1], (self.end + self.margins.legs + PAD, y), ink, SIZE)
        drawing.text(line.texts[2], (drawing.width - PAD, y), MUTED, SIZE, "right")
        ends = self.extent(line)
        if ends != (self.start, self.end):
            drawing.line([(self.start, y), (self.end, y)], GREY, 0.5, (0.6, 2.2))
        for pipe in line.pipes:
            self.pipe(line, pipe, ends)

    def extent(self, line: Line) -> tuple[float, float]:
        """A stream stops at a pinch that it does not cross, if all its nodes lie on its own side."""
        start, end = self.start, self.end
        nodes = [stop.node for pipe in line.pipes for stop in (pipe.left, pipe.right) if stop]
        if nodes and not line.is_loop:
            first = min(self.x[node] - half_width(node) for node in nodes) - HEAD
            last = max(self.x[node] + half_width(node) for node in nodes) + HEAD
            for pinch in (pinch for pinch in self.pinches if pinch.plant == line.plant):
                edges, level = [self.x[pinch], self.x[pinch.twin or pinch]], pinch.level - line.shift
                if line.high <= level + PINCH_TOLERANCE and min(edges) < first + HEAD:
                    start = max(start, min(max(edges), first))
                if line.low >= level - PINCH_TOLERANCE and max(edges) > last - HEAD:
                    end = min(end, max(min(edges), last))
        return start, end

    def pipe(self, line: Line, pipe: Pipe, ends: tuple[float, float]) -> None:
        y = self.level(line, pipe.lane)
        left = (self.x[pipe.left.node] if pipe.left else ends[0], y)
        right = (self.x[pipe.right.node] if pipe.right else ends[1], y)
        colour, dash = (colour_of(line), ()) if pipe.flowing else (GREY, IDLE_DASH)
        if (pipe.right if line.hot else pipe.left) is None:
            self.drawing.arrow(*((left, right) if line.hot else (right, left)), colour, PIPE, dash)
        else:
            self.drawing.line([left, right], colour, PIPE, dash)

    def upright(self, node: Node) -> None:
        x, levels = self.x[node], [self.level(stop.line, stop.lane) for stop in node.stops]
        if node.kind == "junction":
            colour = colour_of(node.stops[0].line) if node.stops[0].line.curve else GREY
            self.drawing.line([(x, max(levels)), (x, min(levels))], colour, PIPE)
            self.drawing.circle((x, max(levels)), 1.8, colour)
        elif node.kind == "match":
            colour = GREY if node.idle else GREEN if node.between_plants else INK
            width, dash = 1.8 if colour == GREEN else 0.8, IDLE_DASH if node.idle else ()
            if (step := self.sheet.step_of(node)) is not None:
                levels.append(self.y[step])
            if len(levels) == 2:
                self.drawing.line([(x, levels[0]), (x, levels[1])], colour, width, dash)
            if node.twin and node in self.sheet.index:
                self.drawing.line([(x, levels[1]), (self.x[node.twin], levels[1])], colour, width, dash)

    def label(self, node: Node) -> None:
        x, eased = self.x[node], min(max(self.pitch - SNUG, 0.0), EASED)
        for stop in node.stops:
            y = self.level(stop.line, stop.lane)
            if node.kind != "junction":
                self.drawing.spots.setdefault(node.name, []).append(symbol(self.drawing, (x, y), node))
            for note in notes(stop, self.sheet.usual, self.sheet.style):
                at = (x + note.left, y + note.rise - eased * (note.rise == BELOW))
                self.drawing.text(note.text, at, note.colour, SIZE, bold=note.bold)
