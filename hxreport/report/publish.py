"""Writes the report's forms from one document."""

import re
from collections import deque
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from pathlib import Path

from hxreport.report.datasheets import write_datasheets
from hxreport.report.document import Figure
from hxreport.report.drawing.png import rasterised, save_png
from hxreport.report.drawing.svg import write_svg
from hxreport.report.excel import write_excel
from hxreport.report.html import write_html
from hxreport.report.outline import body, summary, title_block
from hxreport.report.pdf import write_pdf
from hxreport.report.quantities import Units
from hxreport.report.wording import distinct
from hxreport.study import Study

MOST_UNSAVED = 8  # pictures in memory
LONGEST_FILE_NAME = 70  # characters; Windows limits the whole path to 260


def publish(study: Study, folder: Path) -> Path:
    units, title = Units.of(study.case), title_block(study.case)
    opening, chapters = list(summary(study, units)), list(body(study, units))
    blocks = [*opening, *chapters]
    with ThreadPoolExecutor(1) as packer:  # pictures are compressed while the rest is written
        saving = _write_figures([block for block in blocks if isinstance(block, Figure)], folder / "figures", packer)
        write_pdf(title, opening, chapters, units, study.case.settings.report.paper, report := folder / "report.pdf")
        write_html(study, title, opening, chapters, units, folder / "report.html")
        write_excel(study, title, blocks, units, folder / "results.xlsx")
        write_datasheets(study, title, units, folder / "datasheets.pdf")
        for future in saving:
            future.result()
    return report


def _write_figures(figures: list[Figure], folder: Path, packer: Executor) -> deque[Future[None]]:
    """Returns the saving of the last few, which may not have ended."""
    folder.mkdir(exist_ok=True)
    saving = deque[Future[None]]()
    for name, figure in by_file_name(figures).items():
        write_svg(figure.drawing, folder / f"{name}.svg")
        saving.append(packer.submit(save_png, rasterised(figure.drawing), folder / f"{name}.png"))
        if len(saving) > MOST_UNSAVED:
            saving.popleft().result()
    return saving


def by_file_name(figures: list[Figure]) -> dict[str, Figure]:
    wanted = (re.sub(r"[\W_]+", "-", figure.name.lower()).strip("-") for figure in figures)
    return dict(zip(distinct(wanted, LONGEST_FILE_NAME, "-"), figures, strict=True))
