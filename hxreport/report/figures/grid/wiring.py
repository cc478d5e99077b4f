"""A design in one mode as lines, and as the nodes on them that must keep their order from left to right."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from hxreport.case import Case, Curve
from hxreport.case.approach import contribution, widest_row
from hxreport.network.design import Design, Exchanger, Path, Split, on_path
from hxreport.network.modes import Mode
from hxreport.report.quantities import CP, HEAT, TEMPERATURE, Units

Kind = Literal["match", "heater", "cooler", "discharge", "junction", "pinch"]


@dataclass(eq=False)
class Line:
    """A stream, or one side of a loop, in its plant's band. Its branches run on lanes below lane 0."""

    plant: str
    name: str
    hot: bool
    high: float  # °C at its left end
    low: float
    shift: float  # K onto the plant's shifted scale
    texts: tuple[str, str, str]  # left temperature, right temperature, heat-capacity rate
    curve: Curve | None  # None while nothing flows
    is_loop: bool = False
    circuit: bool = False  # its ends are joined to those of the loop's other lines
    rank: int = 0  # from the top
    lanes: int = 1
    pipes: list["Pipe"] = field(default_factory=list)


@dataclass(eq=False)
class Node:
    kind: Kind
    plant: str
    level: float = math.inf  # shifted °C: hotter nodes go further left where the piping leaves a choice
    name: str = ""
    duty: str = ""
    utility: str = ""
    mark: str = ""  # what a retrofit does to it
    idle: bool = False
    between_plants: bool = False
    sides: Sequence[str] = ()  # hot and cold
    stops: list["Stop"] = field(default_factory=list)
    twin: "Node | None" = None  # the other end of a match that cannot be upright, or of a pinch that units span


@dataclass(eq=False)
class Stop:
    """Where a node touches a lane, with what is written above the lane on either side of it."""

    node: Node
    line: Line
    lane: int
    share: str = ""  # of the flow, where a branch starts
    inlet: str = ""  # the temperature, where the unit before it is not drawn
    outlet: str = ""
    span: tuple[float, float] | None = None  # shifted °C, low and high; of an idle unit, when it does work

    def __post_init__(self) -> None:
        self.node.stops.append(self)


@dataclass(frozen=True)
class Pipe:
    lane: int
    left: Stop | None  # None: the end of the line
    right: Stop | None
    flowing: bool


class Wiring:
    """`shown` holds the ids of the units to draw, if not all are. `marks` has a word for each unit that is changed."""

    def __init__(
        self, case: Case, design: Design, mode: Mode, units: Units, marks: Mapping[str, str], shown: Collection[str]
    ) -> None:
        self.case, self.design, self.mode, self.units, self.marks, self.shown = case, design, mode, units, marks, shown
        self.exchangers = {exchanger.id: exchanger for exchanger in design.exchangers}
        self.loops = {loop.id for loop in design.loops}
        self.nodes: dict[str, Node] = {}

    def wire(self, plants: Sequence[str]) -> list[Line]:
        """The lines of some plants from top to bottom, with their pipes, stops and nodes."""
        lines: list[Line] = []
        for plant in plants:
            for line, path in sorted(self.lines(plant), key=lambda item: not item[0].hot):
                line.rank = len(lines)
                last, _ = self.follow(line, path, 0, None, 0.0, float(bool(line.curve)))
                self.join(line, 0, last, None, bool(line.curve))
                if last and last.outlet == line.texts[line.hot]:
                    last.outlet = ""
                lines += [line] if last or len(self.shown) == len(self.exchangers) else []
        return lines

    def lines(self, plant: str) -> Iterator[tuple[Line, Path]]:
        running = self.case.during(self.mode.period).curves
        for key, mean in self.case.curves.items():
            if mean.plant == plant:
                gap = contribution(self.case, widest_row(self.case, key), plant)
                line = self.line(plant, mean.name, running.get(key, mean), gap, key in running)
                yield line, self.design.paths.get(key, ())
        for loop in self.design.loops:
            t_hot, t_cold = loop.ends(self.mode)
            homes = ({self.exchangers[name].plant for name in on_path(path)} for path in (loop.pickup, loop.delivery))
            circuit = t_hot == t_cold or max(map(len, homes)) == 1
            for hot, path, ends in ((True, loop.delivery, (t_hot, t_cold)), (False, loop.pickup, (t_cold, t_hot))):
                if any(self.exchangers[name].plant == plant for name in on_path(path)):
                    curve = Curve.straight(*ends, self.duty(path), hot=hot)
                    line = self.line(plant, loop.id, curve, self.case.plant_by_name[plant].dt_min / 2, curve.load > 0)
                    line.is_loop, line.circuit = True, circuit
                    yield line, path

    def line(self, plant: str, name: str, curve: Curve, gap: float, flows: bool) -> Line:
        low, high = sorted((curve.supply, curve.target))
        left, right = self.units.column([high, low], TEMPERATURE)
        rate = "latent" if curve.isothermal else self.units.number(curve.first.cp, CP)
        texts = (left, right, "off" if not flows else "varies" if len(curve.segments) > 1 else rate)
        return Line(plant, name, curve.hot, high, low, -gap if curve.hot else gap, texts, curve if flows else None)

    def draws(self, line: Line, path: Path) -> bool:
        """Whether a path has a unit to draw. A loop's line has only those in its own plant."""
        names = (name for name in on_path(path) if name in self.shown)
        return any(not line.is_loop or self.exchangers[name].plant == line.plant for name in names)

    def local(self, split: Split, plant: str) -> Split:
        """A steam main's split without its branches in other plants, to which the legs of its circuit lead."""
        plants = [{self.exchangers[name].plant for name in on_path(branch.path)} for branch in split.branches]
        return Split(tuple(b for b, own in zip(split.branches, plants, strict=True) if plant in own or not own))

    def duty(self, path: Path) -> float:
        return sum(self.exchangers[name].duty(self.mode) for name in on_path(path))

    def follow(
        self, line: Line, path: Path, lane: int, last: Stop | None, heat: float, flow: float, known: bool = True
    ) -> tuple[Stop | None, int]:
        """Lay a path that takes `flow` of the whole along a lane. Returns its last stop and the lanes that it takes.

        `known` says whether the temperature at its start can be read further upstream.
        """
        lanes = 1
        for item in path:
            duty = self.duty((item,))
            inlet, heat = heat, heat + (duty / flow if flow else 0.0)
            if not self.draws(line, (item,)):
                known = known and not duty
                continue
            if not isinstance(item, str) and line.circuit and len((item := self.local(item, line.plant)).branches) == 1:
                (branch,) = item.branches
                last, taken = self.follow(line, branch.path, lane, last, inlet, flow * branch.fraction[self.mode])
                lanes = max(lanes, taken)
                continue
            if isinstance(item, str):
                first = end = self.stop(self.exchangers[item], line, lane)
            else:
                first, end, taken = self.split(line, item, lane, inlet, flow)
                lanes = max(lanes, taken)
            if line.curve and line.high > line.low:
                first.inlet = "" if known else self.units.number(line.curve.temperature(inlet), TEMPERATURE)
                outlet = line.curve.temperature(heat) if end.span is None else end.span[not line.hot] - line.shift
                end.outlet = self.units.number(outlet, TEMPERATURE) if duty else ""
            self.join(line, lane, last, first, flow > 0)
            last, known = end, True
        line.lanes = max(line.lanes, lane + lanes)
        return last, lanes

    def split(self, line: Line, split: Split, lane: int, heat: float, flow: float) -> tuple[Stop, Stop, int]:
        """The branches that have nothing to draw share one lane, so that no lane is without a unit or a word."""
        fork, mixer, taken = Node("junction", line.plant), Node("junction", line.plant), 0
        drawn = [(b.path, b.fraction[self.mode], "") for b in split.branches if self.draws(line, b.path)]
        if rest := [b for b in split.branches if not self.draws(line, b.path) and any(b.fraction.values())]:
            word = "other units " if any(branch.path for branch in rest) else "bypass "
            drawn.append(((), sum(branch.fraction[self.mode] for branch in rest), word))
        for path, part, word in drawn:
            start, pipes = Stop(fork, line, lane + taken), len(line.pipes)
            last, lanes = self.follow(line, path, lane + taken, start, heat, flow * part)
            end = Stop(mixer, line, lane + taken)
            self.join(line, lane + taken, last, end, flow * part > 0)
            entry = next(pipe for pipe in line.pipes[pipes:] if start in (pipe.left, pipe.right))
            share = "" if flow == 0 else "shut" if part == 0 else f"{part:.{0 if 0.01 < part < 0.99 else 1}%}"
            first = (entry.right if line.hot else entry.left) or end
            first.share = (word + share.replace("100.0", "100")).strip()
            taken += lanes
        levels = (self.nodes[name].level for name in on_path((split,)) if name in self.nodes)
        (fork if line.hot else mixer).level = max(levels, default=0.0)
        return fork.stops[0], mixer.stops[0], taken

    def join(self, line: Line, lane: int, upstream: Stop | None, downstream: Stop | None, flowing: bool) -> None:
        left, right = (upstream, downstream) if line.hot else (downstream, upstream)
        line.pipes.append(Pipe(lane, left, right, flowing))

    def stop(self, exchanger: Exchanger, line: Line, lane: int) -> Stop:
        if exchanger.id not in self.nodes:
            self.nodes[exchanger.id] = self.node(exchanger)
        stop = Stop(self.nodes[exchanger.id], line, lane)
        if state := exchanger.modes.get(self.mode) or next(iter(exchanger.modes.values()), None):
            low, high = (state.hot_out, state.hot_in) if line.hot else (state.cold_in, state.cold_out)
            stop.span = (low + line.shift, high + line.shift)
        return stop

    def node(self, exchanger: Exchanger) -> Node:
        sides = (exchanger.hot, exchanger.cold)
        hot, cold = (side in self.case.curves or side in self.loops for side in sides)
        kind: Kind = "match" if hot and cold else "heater" if cold else "cooler"
        node = Node("discharge" if exchanger.is_discharge else kind, exchanger.plant, name=exchanger.id, sides=sides)
        node.utility = "" if kind == "match" else sides[hot]
        node.mark = self.marks.get(exchanger.id, "")
        node.between_plants = self.design.is_link(self.case, exchanger)
        node.idle = self.mode not in exchanger.modes
        node.duty = "idle" if node.idle else self.units.number(exchanger.duty(self.mode), HEAT)
        if node.idle and self.case.is_batch and len(exchanger.modes) == 1:
            node.duty = str(next(iter(exchanger.modes)))
        # The same state whatever the mode, so that the diagrams of all modes look alike.
        if state := next(iter(exchanger.modes.values()), None):
            ends = [state.hot_in, state.hot_out] * hot + [state.cold_in, state.cold_out] * cold
            node.level = sum(ends) / len(ends)
        return node
