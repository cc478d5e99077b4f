"""What each of the user's restrictions costs."""

from collections.abc import Iterator

from hxreport.report.document import Block, Cell, Column, Heading, Paragraph, Table
from hxreport.report.quantities import HEAT, Units
from hxreport.study import Study


def chapter(study: Study, units: Units) -> Iterator[Block]:
    prices, site = study.restrictions, len(study.plants) > 1
    costs = [max(price.stand_alone, price.direct, price.indirect) for price in prices]
    text = "All targets and designs respect the restrictions. "
    if max(costs) > 0:
        dearest = prices[costs.index(max(costs))].description
        text += f"The costliest is “{dearest}”, at up to {units.text(max(costs), HEAT)} of heating."
    else:
        text += "None of them costs any heating."
    yield Heading("Cost of the restrictions")
    yield Paragraph(text)
    rows: list[list[Cell]] = [[p.description, p.stand_alone, p.direct, p.indirect, p.cooling] for p in prices]
    columns = [
        Column("Restriction"),
        Column("Heating, stand-alone", HEAT),
        Column("Heating, direct", HEAT, in_pdf=site),
        Column("Heating, loops", HEAT, in_pdf=site),
        Column("Cooling, stand-alone", HEAT),
    ]
    note = "Each restriction is lifted alone, so the savings do not add up."
    note += " A negative one is utility that it spares." * any(isinstance(c, float) and c < 0 for r in rows for c in r)
    yield Table("Utility that lifting each restriction would save", columns, rows, note=note)
