"""Times the writing of all deliverables, and checks every page for fullness and every figure for legibility.

usage: python -m benchmarks.report [WORKBOOK...] [--time-limit SECONDS] [--out DIR]

Each report is written in a fresh process, so its time includes loading the drawing libraries. The yardstick is a
process that only imports matplotlib, scipy, openpyxl, ReportLab and mip.
"""

import argparse
import multiprocessing
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from hxreport import load_case, run_study, write_report
from hxreport.sections import DEFAULT_TIME_LIMIT
from hxreport.study import Study

YARDSTICK = (
    "import time, matplotlib.pyplot, scipy.optimize, openpyxl, reportlab.platypus, mip; print(time.process_time())"
)
REPEATS = 3
HEADER = (
    "Case",
    "Streams",
    "Pages",
    "Before the appendices",
    "Emptiest page",
    "CPU (s)",
    "Yardsticks",
    "Label defects",
)


def yardstick() -> float:
    return min(float(subprocess.check_output([sys.executable, "-c", YARDSTICK])) for _ in range(REPEATS))


def measure(study: Study, folder: Path) -> list[str]:
    began = time.process_time()
    write_report(study, folder)
    cpu = time.process_time() - began

    from hxreport.report import outline
    from hxreport.report.document import Figure
    from hxreport.report.pdf import set_pages
    from hxreport.report.pdf.text import Title
    from hxreport.report.quantities import Units
    from tests.report.legibility import defects

    case, units = study.case, Units.of(study.case)
    opening, body = list(outline.summary(study, units)), list(outline.body(study, units))
    pages = set_pages(outline.title_block(case), opening, body, units, case.settings.report.paper)
    figures = [block for block in (*opening, *body) if isinstance(block, Figure)]
    faults = [f"{figure.name}: {fault}" for figure in figures for fault in defects(figure.drawing)]
    placed = ((number, item) for number, page in enumerate(pages) for item, _ in page.placed)
    before = next(number for number, item in placed if isinstance(item, Title) and item.heading.appendix)
    emptiest = min(page.used / page.height for page in pages)
    counts = map(str, (len(case.curves), len(pages), before))
    return [
        case.name,
        *counts,
        f"{emptiest:.0%}",
        f"{cpu:.1f}",
        f"{cpu / yardstick():.1f}",
        "; ".join(faults) or "none",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument(
        "workbooks", nargs="*", type=Path, default=[Path(__file__).parents[1] / "inputs/crude-fcc.xlsx"]
    )
    parser.add_argument("--time-limit", type=float, default=DEFAULT_TIME_LIMIT)
    parser.add_argument("--out", type=Path, help="keep the reports here")
    options, context = parser.parse_args(), multiprocessing.get_context("spawn")
    print("| " + " | ".join(HEADER) + " |\n" + "| --- " * len(HEADER) + "|")
    for path in options.workbooks:
        with ProcessPoolExecutor(mp_context=context) as pool:
            study = run_study(load_case(path, all_periods=True), time_limit=options.time_limit, executor=pool)
        with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(1, context) as pool:
            row = pool.submit(measure, study, (options.out or Path(scratch)) / path.stem).result()
        print("| " + " | ".join(row) + " |", flush=True)


if __name__ == "__main__":
    main()
