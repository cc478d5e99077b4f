"""The tables that specify designs: their units and their loops."""

from collections.abc import Sequence
from dataclasses import astuple

from hxreport.case import Case
from hxreport.costs.results import Option
from hxreport.network.design import Design, Exchanger, State
from hxreport.network.walk import closest_approach, walk
from hxreport.report import quantities as q
from hxreport.report.document import Cell, Column, Table
from hxreport.report.wording import counted

SAME_STATE = 1e-4  # relative in duty, and in K: modes this alike share a row
MOST_ROWS, LARGEST = 70, 35  # a design with more units than the first lists only so many of its largest
_ENDS = [Column(end, q.TEMPERATURE) for end in ("Hot in", "Hot out", "Cold in", "Cold out")]
STATE_COLUMNS = [Column("Duty", q.HEAT), *_ENDS, Column("Least ΔT", q.DELTA_T)]


def side_name(case: Case, side: str) -> str:
    """A stream goes by its own name where the site has one plant."""
    return case.curves[side].name if len(case.plants) == 1 and side in case.curves else side


def exchanger_table(case: Case, design: Design, exchangers: Sequence[Exchanger] | None = None) -> Table:
    """All of a design's exchangers, or some, with one row for each state in which they work."""
    rows: list[list[Cell]] = []
    cells = state_cells(case, design)
    for exchanger in design.exchangers if exchangers is None else exchangers:
        first: list[Cell] = [exchanger.id, side_name(case, exchanger.hot), side_name(case, exchanger.cold)]
        for label, mode in _distinct_modes(design, exchanger):
            rows.append([*first, label, *cells[exchanger.id, mode]])
            first = ["", "", ""]
    columns = [*map(Column, ("Unit", "Hot side", "Cold side")), Column("Mode", in_pdf=len(design.modes) > 1)]
    note = "A unit is idle in a mode that is not listed." if len(design.modes) > 1 and exchangers is None else ""
    title = f"Exchangers of “{design.name}”" + ("" if exchangers is None else " that carry heat between plants")
    return Table(title, [*columns, *STATE_COLUMNS], rows, note)


def _distinct_modes(design: Design, exchanger: Exchanger) -> list[tuple[str, str]]:
    """Each row's label and its mode. A unit that always works alike has one row."""
    modes, states = list(exchanger.modes), list(exchanger.modes.values())
    if len(modes) == len(design.modes) > 1 and all(_alike(states[0], state) for state in states):
        return [("both" if len(modes) == 2 else "all", modes[0])]
    return [(mode, mode) for mode in modes]


def _alike(one: State, other: State) -> bool:
    (duty, *first), (other_duty, *second) = vars(one).values(), vars(other).values()
    return max(abs(duty / other_duty - 1), *(abs(a - b) for a, b in zip(first, second, strict=True))) < SAME_STATE


def state_cells(case: Case, design: Design) -> dict[tuple[str, str], list[float | None]]:
    """The numbers under `STATE_COLUMNS`, by unit and by each mode in which it works."""
    cells: dict[tuple[str, str], list[float | None]] = {}
    for mode in design.modes:
        passages = walk(case, design, mode)
        for e in (exchanger for exchanger in design.exchangers if mode in exchanger.modes):
            state, least = e.modes[mode], closest_approach(*passages[e.id]) if e.id in passages else None
            cold = [None] * 3 if e.is_discharge else [state.cold_in, state.cold_out, least]
            cells[e.id, mode] = [state.duty, state.hot_in, state.hot_out, *cold]
    return cells


def unit_table(case: Case, option: Option) -> Table:
    """One row for each unit: what it does in the design's main mode, its size and its cost."""
    design, main = option.design, option.design.main_mode
    shells = {name: shell for shell in option.shells for name in shell.exchangers}
    listed = [exchanger for exchanger in design.exchangers if exchanger.modes and not exchanger.is_discharge]
    title, notes = f"Units of “{design.name}”", []
    if len(listed) > MOST_ROWS:
        title = f"The {LARGEST} costliest of the {counted(design.units, 'unit')} of “{design.name}”"
        listed = sorted(listed, key=lambda exchanger: -shells[exchanger.id].installed)[:LARGEST]
    rows: list[list[Cell]] = []
    first_service = {e.id: e.id for e in listed}  # a shared shell is named after one of its services
    for e in listed:
        shell, state = shells[e.id], e.modes.get(main) or max(e.modes.values(), key=lambda state: state.duty)
        size: list[Cell] = [None if shell.kind == "furnace" else shell.area, shell.installed]
        size = size if first_service.setdefault(shell.id, e.id) == e.id else [f"in {first_service[shell.id]}", ""]
        sides = (side_name(case, side) for side in (e.hot, e.cold))
        rows.append([e.id, *sides, _in_service(design, e), *astuple(state), *size])
    rows.append(["All units", *[""] * 8, option.area, sum(shell.installed for shell in option.shells)])
    if len(design.modes) > 1:
        notes.append(
            f"Duties and temperatures are those of the mode “{main}”, or, for a unit that is idle then, of its largest "
            "duty. Each unit is sized for its hardest mode."
        )
    notes.append("results.xlsx has each unit's type, coefficient and material.")
    columns = [*map(Column, ("Unit", "Hot side", "Cold side")), Column("In service", in_pdf=len(design.modes) > 1)]
    columns += [*STATE_COLUMNS[:5], Column("Area", q.AREA), Column("Installed cost", q.MONEY)]
    return Table(title, columns, rows, " ".join(notes), [-1])


def _in_service(design: Design, exchanger: Exchanger) -> str:
    modes = [mode for mode in design.modes if mode in exchanger.modes]
    if len(modes) == len(design.modes):
        return "always"
    return str(modes[0]) if len(modes) == 1 else f"{len(modes)} of {len(design.modes)} modes"


def loop_table(design: Design) -> Table:
    plants = {
        (side, hot): ", ".join(dict.fromkeys(e.plant for e in design.exchangers if (e.hot if hot else e.cold) == side))
        for side in (loop.id for loop in design.loops)
        for hot in (False, True)
    }
    rows: list[list[Cell]] = []
    for loop in (loop for loop in design.loops if loop.capacity is None):
        mode = max(design.modes, key=lambda mode: design.loop_duty(loop, mode))
        (t_hot, t_cold), duty = loop.ends(mode), design.loop_duty(loop, mode)
        ends: list[Cell] = [plants[loop.id, False], plants[loop.id, True], t_hot, t_cold]
        rows.append([loop.id, *ends, duty, duty / (t_hot - t_cold) if t_hot > t_cold else "latent"])
    columns = [*map(Column, ("Circuit", "From", "To")), Column("Hot leg", q.TEMPERATURE)]
    columns += [Column("Cold leg", q.TEMPERATURE), Column("Duty", q.HEAT), Column("CP", q.CP)]
    return Table(f"Circuits of “{design.name}”", columns, rows)
