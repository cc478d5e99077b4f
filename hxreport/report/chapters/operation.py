"""How a design is operated: the changeover between its modes, the case of each match, and its heat loops."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from hxreport.case import Case
from hxreport.network.changeover import CASE_MEANINGS, OperatorAction, analyse
from hxreport.network.design import Design
from hxreport.report.document import Block, Bullets, Cell, Column, Heading, Paragraph, Table
from hxreport.report.quantities import COUNT
from hxreport.report.wording import counted, listed

MOST_NAMES, MOST_DETAILS, MOST_LOOPS = 24, 4, 8  # longer lists are only in results.xlsx


def changeover(case: Case, design: Design) -> Iterator[Block]:
    found = analyse(case, design)
    if not found.actions:
        return
    period = f" in {design.main_mode.period}" if design.main_mode.period else ""
    text = f"To take “{design.name}” from stand-alone to integrated operation{period}, the operators do as follows. "
    text += "The way back undoes each step in reverse order."
    if found.trimmed:
        text += f" Temperature controllers bring {counted(len(found.trimmed), 'other unit')} to a new duty."
    yield Heading("Changeover between the modes", 3)
    yield Paragraph(text)
    yield Bullets([_instruction(list(alike)) for _, alike in groupby(found.actions, lambda step: step.action)])


def _instruction(steps: Sequence[OperatorAction]) -> str:
    names = listed((step.item for step in steps), MOST_NAMES)
    details = "; ".join(f"{s.item} from {s.stand_alone} to {s.integrated}" for s in steps)
    routes = "; ".join(f"{s.item[0].lower()}{s.item[1:]}, from “{s.stand_alone}” to “{s.integrated}”" for s in steps)
    if len(steps) > MOST_DETAILS:
        details = f"{names}, as listed in results.xlsx"
        routes = f"{counted(len(steps), 'shell')}, as listed in results.xlsx"
    return {
        "start": f"Start {names}.",
        "put in service": f"Put {names} in service.",
        "reroute": f"Reroute {routes}.",
        "reset split": f"Reset the flow split of {details}.",
        "take out of service": f"Take {names} out of service.",
    }[steps[0].action]


def match_cases(case: Case, design: Design) -> Iterator[Block]:
    found = analyse(case, design)
    rows: list[list[Cell]] = [
        [str(number), meaning, len(names), listed(names, MOST_NAMES)]
        for number, meaning in CASE_MEANINGS.items()
        if (names := [name for name, its_case in found.cases.items() if its_case == number])
    ]
    columns = [Column("Case"), Column("The match"), Column("Count", COUNT), Column("Units")]
    note = "The cases are those of Table 2 in Rodera and Bagajewicz (2001)."
    yield Table(f"Matches of “{design.name}” by their part in the two modes", columns, rows, note)
    if count := len(found.heat_loops):
        rings = "; ".join("–".join(ring) for ring in found.heat_loops[:MOST_LOOPS])
        yield Paragraph(
            f"“{design.name}” has {counted(count, 'independent ring')} of units. Within the approaches, duty can be "
            "added to every other unit of a ring and taken from the rest, and every stream still reaches its target: "
            + rings
            + (f"; and {count - MOST_LOOPS} more in results.xlsx." if count > MOST_LOOPS else "."),
            "Heat loops.",
        )


def heat_loop_table(case: Case, designs: Sequence[Design]) -> Table:
    rings = [[design.name, ", ".join(ring)] for design in designs for ring in analyse(case, design).heat_loops]
    return Table("Heat loops of every design", [Column("Option"), Column("Units round the loop")], rings, in_pdf=False)
