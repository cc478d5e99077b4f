"""Networks: the options of page 1 drawn, and the units of the recommended one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from hxreport.case import Case
from hxreport.costs.results import Option
from hxreport.network.changeover import mode_pair
from hxreport.report.chapters import design_tables, fewest_units, operation
from hxreport.report.document import Block, Cell, Column, Heading, Paragraph, Table
from hxreport.report.figures.grid import Grid
from hxreport.report.quantities import AREA, COUNT, HEAT, Units
from hxreport.study import Study

MOST_SHEETS = 5  # of the recommended design; each of the others has one

appendix = fewest_units.appendix


def chapter(study: Study, units: Units) -> Iterator[Block]:
    economics, case = study.economics, study.case
    assert economics
    chosen = economics.recommended
    options = [chosen, *(option for option in economics.best.values() if option.name != chosen.name)]
    yield Heading("Networks")
    yield Paragraph(_opening(options))
    if len(options) > 1:
        yield _overview(case, options)
    grids = [Grid(case, option.design, units, shells=option.shells) for option in options]
    main, *rest = grids[0].figures(chosen.design.main_mode, MOST_SHEETS)
    unprinted = (o for o in fewest_units.at_targets(economics.options) if o.name not in {p.name for p in options})
    yield replace(main, others=[Grid(case, option.design, units, shells=option.shells) for option in unprinted])
    yield from rest
    if (pair := mode_pair(chosen.design)) and grids[0].on_one_sheet(pair[0]):
        yield from (replace(figure, in_pdf=False) for figure in grids[0].figures(pair[0]))
    yield design_tables.unit_table(case, chosen)
    yield design_tables.loop_table(chosen.design)
    yield from operation.changeover(case, chosen.design)
    yield from (figure for grid in grids[1:] for figure in grid.figures(grid.design.main_mode))


def _opening(options: Sequence[Option]) -> str:
    text = (
        "In a grid diagram, hot streams run from left to right and cold streams from right to left. An exchanger is "
        "two symbols joined by an upright line. A pinch is drawn only where the network divides at it."
    )
    if any(mode_pair(option.design) for option in options):
        text += (
            " Each plant has a band, and green carries heat from one band to another. With the same piping, each plant "
            "can run on its own while another is shut down."
        )
    if any(len(option.design.modes) > 1 for option in options):
        text += " Each design is drawn as it mostly runs, with idle units in grey; report.html has its other modes."
    return text + " results.xlsx specifies every design in full."


def _overview(case: Case, options: Sequence[Option]) -> Table:
    rows: list[list[Cell]] = []
    for option in options:
        design = option.design
        links = sum(design.is_link(case, exchanger) for exchanger in design.exchangers)
        usual = set(design.usual_modes)
        spare = design.units - len({e.shell for e in design.exchangers if usual & set(e.modes) and not e.is_discharge})
        rows.append([option.name, design.units, links, spare, fewest_units.splits_in(design), option.area])
        rows[-1] += [option.costs.hot_utility, option.costs.cold_utility]
    counts = ("Units", "Between plants", "Only for running alone", "Splits")
    columns = [Column("Option"), *(Column(name, COUNT) for name in counts), Column("Area", AREA)]
    columns += [Column("Hot utility", HEAT), Column("Cold utility", HEAT)]
    note = "Splits count those of loops too. The hot utility is before the heat that pipes and tanks lose."
    return Table("The networks of the options", columns, rows, note, bold=[0])
