"""Page breaks, on made-up documents."""

from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hxreport.report.document import Column, Figure, Heading, Paragraph, Table, TitleBlock, numbered
from hxreport.report.drawing import Drawing
from hxreport.report.figures.style import LANDSCAPE, LARGE, WIDTH
from hxreport.report.pdf import set_pages
from hxreport.report.pdf.front import Contents
from hxreport.report.pdf.pictures import Picture
from hxreport.report.pdf.tables import Rows
from hxreport.report.pdf.text import Title
from hxreport.report.quantities import Units

TITLE = TitleBlock("Study", "Project", "", [("Date", "today")], "")


def figure(width, height, **fields):
    return Figure("f", "A caption", Drawing(width, height), **fields)


def table(rows):
    return Table("Rows", [Column("Name")], [["row"]] * rows)


def pages_of(blocks, paper="A4"):
    return set_pages(TITLE, [], blocks, Units(), paper)


def test_chapters_take_numbers_and_appendices_letters():
    blocks = [Heading("a"), Heading("b", 2), Heading("c", 3), Heading("d", appendix=True), Heading("e", 2)]
    assert [block.number for block in numbered(blocks)] == ["1", "1.1", "", "A", "A.1"]


@pytest.mark.parametrize(("paper", "small", "large"), [("A4", 842, 1191), ("Letter", 792, 1224)])
def test_a_figure_gets_its_sheet_after_a_full_page_and_never_inside_a_table(paper, small, large):
    figures = [figure(*LANDSCAPE), figure(*LARGE), figure(100, 100, sheet="A4")]
    pages = pages_of([Heading("One"), Paragraph("Text."), *figures, Heading("Two"), table(70)], paper)
    assert [round(page.size[0]) for page in pages[2:]] == [small, large, small]
    assert pages[0].used > 0.95 * pages[0].height
    assert all(page.used <= page.height for page in pages)


contents = st.one_of(
    st.integers(1, 150).map(lambda words: Paragraph("word " * words)),
    st.integers(1, 80).map(table),
    st.integers(80, 300).map(lambda height: figure(WIDTH, height)),
    st.just(figure(*LANDSCAPE)),
)


@given(st.lists(st.lists(contents, min_size=1, max_size=5), min_size=1, max_size=8))
def test_nothing_is_lost_or_overlaps_and_no_page_is_half_empty(chapters):
    blocks = [block for chapter in chapters for block in (Heading("Chapter"), Paragraph("It opens."), *chapter)]
    pages = pages_of(blocks)
    items = [item for page in pages for item, _ in page.placed]
    assert sum(isinstance(item, Picture) for item in items) == sum(isinstance(block, Figure) for block in blocks)
    rows = sum(len(item.heights) for item in items if isinstance(item, Rows))
    assert rows == sum(len(block.rows) for block in blocks if isinstance(block, Table))
    for page in pages:
        assert page.used <= page.height
        assert all(below + item.height <= above + 1e-6 for (_, above), (item, below) in pairwise(page.placed))
        assert not isinstance(page.placed[-1][0], Title)
    assert all(page.used > page.height / 2 for page in [page for page in pages if page.width == WIDTH][:-1])


def test_a_sheet_does_not_overtake_an_upright_figure():
    pages = pages_of([Heading("One"), table(30), figure(WIDTH, 500), figure(*LANDSCAPE), table(30)])
    widths = [item.drawing.width for page in pages for item, _ in page.placed if isinstance(item, Picture)]
    assert widths == [WIDTH, LANDSCAPE[0]]


def test_the_last_page_is_filled_from_the_others():
    for rows in range(20, 70, 7):
        pages = pages_of([Heading("One"), *[table(100)] * 4, table(rows)])
        assert all(page.used > page.height / 2 for page in pages)


def test_a_very_long_table_is_cut_and_says_so():
    pages = pages_of([Heading("One"), table(5000)])
    parts = [item for page in pages for item, _ in page.placed if isinstance(item, Rows)]
    assert f"first {sum(len(part.heights) for part in parts)} of 5,000 rows" in parts[-1].layout.note


def test_the_contents_give_each_chapters_page():
    pages = pages_of([Heading("One"), table(120), Heading("Two"), table(60), Heading("Three"), Paragraph("End.")])
    found = [str(n) for n, page in enumerate(pages, 1) for item, _ in page.placed if isinstance(item, Title)]
    (listed,) = (item for item, _ in pages[0].placed if isinstance(item, Contents))
    assert [label.text for label in listed.drawing.labels[-3:]] == found == ["1", "3", "4"]
