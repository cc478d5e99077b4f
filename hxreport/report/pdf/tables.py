"""Tables that fit their columns to their text, and repeat their header on every page.

They are drawn line by line: ReportLab's own table needs a paragraph in each cell to wrap text or mix fonts, which is
too slow for networks of hundreds of exchangers.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import zip_longest

from reportlab.platypus import Flowable

from hxreport.report.document import Amount, Cell, Column, Table
from hxreport.report.drawing import Drawing
from hxreport.report.drawing.vector import paint
from hxreport.report.figures.style import COLD, INK, MUTED, PALE, RULE, WIDTH
from hxreport.report.fonts import text_width, wrapped
from hxreport.report.pdf.text import CAPTION, NOTE, styled
from hxreport.report.quantities import HEAT, MISSING, RATIO, Units

SIZE, LEADING, PAD = 7.8, 9.6, 3.6  # pt; PAD is on each side of a cell
TEXT_INDENT = 12.0  # pt that set text off from the numbers before it, if there is room
MOST_SPARE = 80.0  # pt of a column: a table of few columns stays narrower than the page
NEARLY_FULL = 0.75  # of the width of the text: such a table takes it all
ROW_PAD = 3.6  # pt added to each row's lines
LONGEST_WORD = 64.0  # pt: a longer word of text may be broken
FEWEST_ROWS = 3  # on either side of a page break
KEPT_WHOLE = 14  # rows

_lines = lru_cache(maxsize=64)(styled)  # data sheets repeat their captions and notes


@dataclass(frozen=True)
class _Field:
    """A column as text."""

    title: str
    unit: str
    cells: list[str]
    numeric: bool
    least: float  # pt, with everything wrapped
    snug: float  # with only the header wrapped
    natural: float

    @classmethod
    def of(cls, column: Column, values: Sequence[Cell], numbers: list[str], bold: set[int], units: Units) -> "_Field":
        cells = [
            value if isinstance(value, str) else _amount(value, units) if isinstance(value, Amount) else printed
            for value, printed in zip(values, numbers, strict=True)
        ]
        worded = [isinstance(value, str) for value in values]
        unit = units.unit(column.quantity) if column.quantity else ""
        pieces = [
            min(text_width(word, SIZE, row in bold), LONGEST_WORD if worded[row] else WIDTH / 3)
            for row, cell in enumerate(cells)
            for word in (cell.split() if worded[row] else [cell])
        ]
        heads = [min(text_width(word, SIZE, True), LONGEST_WORD) for word in column.title.split()]
        least = max([*pieces, *heads, text_width(unit, SIZE)])
        snug = max(least, *(text_width(cell, SIZE, row in bold) for row, cell in enumerate(cells)))
        numeric = column.quantity is not None or not any(value for value in values if isinstance(value, str))
        sizes = (size + 2 * PAD + 0.1 for size in (least, snug, max(snug, text_width(column.title, SIZE, True))))
        return cls(column.title, unit, cells, numeric, *sizes)


def _amount(amount: Amount, units: Units) -> str:
    return MISSING if amount.value is None else units.text(amount.value, amount.quantity)


@dataclass(frozen=True)
class _Layout:
    lead: str
    title: str
    note: str
    fields: Sequence[_Field]
    widths: Sequence[float]
    rows: Sequence[tuple[list[list[str]], bool]]  # the lines of each cell, and whether the row is bold


def table_parts(table: Table, lead: str, units: Units) -> Iterator["Rows"]:
    """A table, or several with the same first column if its columns cannot fit side by side."""
    table = _folded(table) if table.folded else table
    bold = {row % len(table.rows) for row in table.bold}
    first, *others = (
        _Field.of(column, [row[index] for row in table.rows], _numbers(table, index, units), bold, units)
        for index, column in enumerate(table.columns)
        if column.in_pdf
    )
    groups = [[first]]
    for field in others:
        if sum(item.least for item in groups[-1]) + field.least > WIDTH:
            groups.append([first])
        groups[-1].append(field)
    for fields in groups:
        widths = _widths(fields, MOST_SPARE)
        widths = _widths(fields, WIDTH) if table.full_width or sum(widths) > NEARLY_FULL * WIDTH else widths
        rows = [
            (
                [wrapped(f.cells[i], w - 2 * PAD, SIZE, i in bold) for f, w in zip(fields, widths, strict=True)],
                i in bold,
            )
            for i in range(len(table.rows))
        ]
        title = table.title if fields is groups[0] else f"{table.title} (further columns)"
        yield Rows(_Layout(lead, title, table.note if fields is groups[-1] else "", fields, widths, rows))


def _numbers(table: Table, index: int, units: Units) -> list[str]:
    """Columns of the same title, and all those of heat, have the same decimals."""
    own = table.columns[index]
    alike = [n for n, c in enumerate(table.columns) if c == own or (c.in_pdf and c.quantity is own.quantity is HEAT)]
    cells = (row[n] for n in (index, *(n for n in alike if n != index)) for row in table.rows)
    numbers = [None if isinstance(cell, str | Amount) else cell for cell in cells]
    return units.column(numbers, own.quantity or RATIO)[: len(table.rows)]


def _folded(table: Table) -> Table:
    half = (len(table.rows) + 1) // 2
    pairs = zip_longest(table.rows[:half], table.rows[half:], fillvalue=[""] * len(table.columns))
    return replace(table, columns=[*table.columns, Column(""), *table.columns], rows=[[*a, "", *b] for a, b in pairs])


def _widths(fields: Sequence[_Field], spare: float) -> list[float]:
    """Spare width first unwraps the cells, the narrowest need first, then the headers, and is then shared out."""
    widths = [field.least for field in fields]
    for wants in zip(*((field.snug, field.natural, field.natural + spare) for field in fields), strict=True):
        order = sorted(range(len(fields)), key=lambda index: wants[index] - widths[index])
        for done, index in enumerate(order):
            widths[index] += min(wants[index] - widths[index], (WIDTH - sum(widths)) / (len(order) - done))
    return widths


class Rows(Flowable):
    """The caption and header of a table, some of its rows, and its note if these are the last."""

    def __init__(self, layout: _Layout, continued: bool = False) -> None:
        super().__init__()
        self.layout, self.continued, self.spaceBefore, self.spaceAfter = layout, continued, 5, 11
        title = layout.title + " (continued)" * continued
        self.caption = _lines(title, CAPTION, layout.lead) if layout.lead else _lines("", CAPTION, title)
        self.note = _lines(layout.note, NOTE)
        self.titles = [
            wrapped(f.title, w - 2 * PAD, SIZE, True) for f, w in zip(layout.fields, layout.widths, strict=True)
        ]
        self.header = LEADING * (max(map(len, self.titles)) + any(field.unit for field in layout.fields)) + 5
        self.heights = [LEADING * max(map(len, cells)) + ROW_PAD for cells, _ in layout.rows]
        self.above = self.caption.wrap(WIDTH, 0)[1] + 4 + self.header
        self.below = self.note.wrap(WIDTH, 0)[1] + 3 if layout.note else 0.0
        self.width, self.height = WIDTH, self.above + sum(self.heights) + self.below

    @property
    def least(self) -> float:
        """The height that must be free for the table to start on a page."""
        short = len(self.heights) <= KEPT_WHOLE and self.height < WIDTH / 2
        return self.height if short else self.above + sum(self.heights[:FEWEST_ROWS])

    def split(self, availWidth: float, availHeight: float) -> list[Flowable]:
        count, used = 0, self.above
        while count < len(self.heights) and used + self.heights[count] <= availHeight:
            count, used = count + 1, used + self.heights[count]
        count = min(count, max(len(self.heights) - FEWEST_ROWS, 1), len(self.heights) - 1)
        count -= count > 1 and self.layout.rows[count][0][0] == [""]
        if count == 0 or availHeight < min(self.least, WIDTH / 2):
            return []
        head, tail = self.layout.rows[:count], self.layout.rows[count:]
        return [
            Rows(replace(self.layout, rows=head, note=""), self.continued),
            Rows(replace(self.layout, rows=tail), True),
        ]

    def draw(self) -> None:
        drawing, top = Drawing(WIDTH, self.height), self.height - self.above + self.header
        right = sum(self.layout.widths)
        self.caption.drawOn(self.canv, 0, top + 4)
        drawing.rectangle((0, top - self.header, right, top), PALE)
        drawing.line([(0, top), (right, top)], COLD, 0.8)
        depth = max(map(len, self.titles))
        self._row(drawing, [[""] * (depth - len(lines)) + lines for lines in self.titles], top - 0.8, INK, True)
        self._row(drawing, [[field.unit] for field in self.layout.fields], top - 0.8 - LEADING * depth, MUTED, False)
        top -= self.header
        for (cells, bold), height in zip(self.layout.rows, self.heights, strict=True):
            if cells[0] != [""]:  # a row with no first cell continues the one above
                drawing.line([(0, top), (right, top)], RULE, 0.4)
            self._row(drawing, cells, top, INK, bold)
            top -= height
        drawing.line([(0, top), (right, top)], MUTED, 0.5)
        paint(drawing, self.canv)
        if self.layout.note:
            self.note.drawOn(self.canv, 0, 0)

    def _row(self, drawing: Drawing, cells: Sequence[Sequence[str]], top: float, colour: str, bold: bool) -> None:
        left, after_number = 0.0, False
        for field, width, lines in zip(self.layout.fields, self.layout.widths, cells, strict=True):
            x = left + width - PAD if field.numeric else left + PAD
            if after_number and not field.numeric:
                x += min(max(width - field.natural, 0.0), TEXT_INDENT)
            for index, line in enumerate(lines):
                if line:
                    y = top - ROW_PAD / 2 - LEADING * (index + 0.5)
                    drawing.text(line, (x, y), colour, SIZE, "right" if field.numeric else "left", bold)
            left, after_number = left + width, field.numeric
