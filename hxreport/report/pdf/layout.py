"""Decides what stands on which page.

A figure that does not fit, or needs a landscape sheet, waits for the end of the page while text and tables fill it.
"""

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import takewhile

from reportlab.lib.pagesizes import A3, A4, LETTER, TABLOID
from reportlab.platypus import Flowable, Spacer

from hxreport.report.figures.style import LANDSCAPE, LARGE, TALL, WIDTH
from hxreport.report.pdf.pictures import Picture
from hxreport.report.pdf.tables import Rows
from hxreport.report.pdf.text import Title

FIRST_LINES = 42.0  # pt of a paragraph that must follow a heading on its page
LENDING_PAGES = 4
SPARE_STEPS, MOST_SPARE = (0, 15, 30, 50, 75, 105, 140), 200  # pt
FULL_ENOUGH = 0.56  # of a page: it may end there for waiting figures, and the last page is filled so far
SUMMARY_ALONE = 0.6  # a summary that fills this share of page 1 keeps the page to itself


@dataclass
class Page:
    size: tuple[float, float]
    width: float  # of the text
    margin: float  # above and below it
    placed: list[tuple[Flowable, float]] = field(default_factory=list)  # each with the height of its foot
    spare: float = 0.0  # left free at the foot
    used: float = 0.0
    gap: float = 0.0  # that the last item wants below itself

    @classmethod
    def of(cls, paper: str, sheet: str | None = None) -> "Page":
        usual, large = (LETTER, TABLOID) if paper == "Letter" else (A4, A3)
        if sheet is None:
            return cls(usual, WIDTH, 56)
        if sheet == "A3 upright":
            return cls(large, TALL[0], 46)
        return cls(large[::-1], LARGE[0], 46) if sheet == "A3" else cls(usual[::-1], LANDSCAPE[0], 46)

    @property
    def height(self) -> float:
        return self.size[1] - 2 * self.margin

    @property
    def left(self) -> float:
        return (self.size[0] - self.width) / 2

    def room_for(self, item: Flowable) -> float:
        return self.height - self.spare * bool(self.placed) - self._top_of(item)

    def _top_of(self, item: Flowable) -> float:
        return self.used + (max(self.gap, item.getSpaceBefore()) if self.placed else 0.0)

    def take(self, item: Flowable) -> bool:
        """Place an item if it fits."""
        room = self.room_for(item)
        if (height := item.wrap(self.width, room)[1]) > room:
            return False
        self.put(item, height)
        return True

    def put(self, item: Flowable, height: float) -> None:
        self.used = self._top_of(item) + height
        self.placed.append((item, self.size[1] - self.margin - self.used))
        self.gap = item.getSpaceAfter()


def balanced(story: Sequence[Flowable], paper: str) -> list[Page]:
    """If the last page would be half empty, the few before it end higher so that it fills."""
    pages = paginate(story, paper)
    *others, last = [number for number, page in enumerate(pages) if page.width == WIDTH]
    lacking, lenders = FULL_ENOUGH * pages[last].height - pages[last].used, others[1:][-LENDING_PAGES:]
    if lacking <= 0 or not lenders:
        return pages
    best, emptiest = dict[int, float](), _emptiest(pages)
    for step in SPARE_STEPS:
        spare = dict.fromkeys(lenders, min(lacking / len(lenders) + step, MOST_SPARE))
        if len(trial := paginate(story, paper, spare)) <= len(pages) and _emptiest(trial) > emptiest:
            best, emptiest = spare, _emptiest(trial)
        if emptiest >= FULL_ENOUGH:
            break
    return paginate(story, paper, best)  # trying has changed how the paragraphs are broken


def _emptiest(pages: Sequence[Page]) -> float:
    return min(page.used / page.height for page in pages if page.width == WIDTH)


def paginate(story: Iterable[Flowable], paper: str, spare: Mapping[int, float] | None = None) -> list[Page]:
    """`spare` gives the points that stay free at the foot of some pages, by their index."""
    pages, queue, waiting = list[Page](), deque(story), list[Picture]()
    while queue or waiting:
        page = replace(Page.of(paper), spare=(spare or {}).get(len(pages), 0.0))
        if not _leads(queue):
            _take_waiting(page, waiting)
        _fill(page, queue, waiting, first=not pages)
        pages += [page] if page.placed else []
        pages += _sheets(due := _due(queue, waiting), paper)
        waiting = [picture for picture in waiting if picture not in due]
    return pages


def _due(queue: Sequence[Flowable], waiting: Sequence[Picture]) -> list[Picture]:
    """The sheets that come next: none inside a table, and all before a chapter, even ahead of an upright figure."""
    if queue and _opens_chapter(queue[0]):
        return [picture for picture in waiting if picture.sheet]
    return [] if _leads(queue) else list(takewhile(lambda picture: picture.sheet, waiting))


def _opens_chapter(item: Flowable) -> bool:
    return isinstance(item, Title) and item.heading.level == 1


def _leads(queue: Sequence[Flowable]) -> bool:
    """Whether the rest of a divided table comes next. A waiting figure then follows it."""
    return bool(queue) and isinstance(queue[0], Rows) and queue[0].continued


def _take_waiting(page: Page, waiting: list[Picture]) -> None:
    """In their order, as far as they fit."""
    while waiting and not waiting[0].sheet and _take_picture(page, waiting[0]):
        del waiting[0]


def _take_picture(page: Page, picture: Picture) -> bool:
    if not page.placed:
        page.put(picture, picture.height)
        return True
    return page.take(picture)


def _fill(page: Page, queue: deque[Flowable], waiting: list[Picture], *, first: bool) -> None:
    while queue:
        item = queue[0]
        if isinstance(item, Picture):
            if item.sheet or any(not other.sheet for other in waiting) or not _take_picture(page, item):
                waiting.append(item)
        elif (_opens_chapter(item) and waiting and page.used > FULL_ENOUGH * page.height) or (
            isinstance(item, Title) and page.placed and not _starts(page, queue, first=first)
        ):
            return
        elif isinstance(item, Spacer) and not page.placed:
            pass
        elif not page.take(item) and (_ends_for_figures(page, waiting) or not _divide(page, queue)):
            return
        queue.popleft()
        if isinstance(item, Rows) and item.continued:
            _take_waiting(page, waiting)


def _ends_for_figures(page: Page, waiting: list[Picture]) -> bool:
    """A large figure could not share a page with the rest of whatever is divided here, and would be held back."""
    large = any(picture.sheet or picture.height > FULL_ENOUGH * page.height for picture in waiting)
    return large and page.used > FULL_ENOUGH * page.height


def _divide(page: Page, queue: deque[Flowable]) -> bool:
    """Place as much of the next item as fits. True if it was placed whole, since no page could hold it better."""
    item = queue[0]
    head, *rest = item.split(page.width, page.room_for(item)) or [item]
    if rest or not page.placed:
        page.put(head, head.wrap(page.width, page.height)[1])
        if not rest:
            return True
        queue.popleft()
        queue.extendleft(reversed(rest))
    return False


def _starts(page: Page, queue: deque[Flowable], *, first: bool) -> bool:
    """Whether the headings in front have room here, with the start of something that belongs under them."""
    if first and queue[0].number and page.used > SUMMARY_ALONE * page.height:
        return False
    room, opened = page.room_for(queue[0]) + queue[0].getSpaceBefore(), False
    for item in queue:
        if isinstance(item, Title):
            if opened:
                return False
            room -= item.getSpaceBefore() + item.wrap(WIDTH, room)[1] + item.getSpaceAfter()
        elif not isinstance(item, Picture):
            return item.getSpaceBefore() + (item.least if isinstance(item, Rows) else FIRST_LINES) <= room
        elif item.sheet or item.getSpaceBefore() + item.height > room:
            opened = opened or not item.sheet
        else:
            return True
    return room >= 0 and not opened


def _sheets(pictures: Sequence[Picture], paper: str) -> list[Page]:
    """Landscape sheets, each shared by as many pictures as fit."""
    pages: list[Page] = []
    for picture in pictures:
        page = Page.of(paper, picture.sheet)
        if not (pages and pages[-1].size == page.size and pages[-1].take(picture)):
            page.put(picture, picture.height)
            pages.append(page)
    return pages
