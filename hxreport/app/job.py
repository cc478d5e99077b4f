"""One file from its cells to its output folder. Whatever goes wrong becomes a `FileResult`, so that others go on."""

from __future__ import annotations

import traceback
from concurrent.futures import BrokenExecutor
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from hxreport.app import staging
from hxreport.app.headlines import SummaryRow, headlines
from hxreport.app.options import RunOptions
from hxreport.app.stamps import write_stamp
from hxreport.errors import InputError, LockedFile, SolverError
from hxreport.progress import Progress, silent

if TYPE_CHECKING:
    from concurrent.futures import Executor


DIED = "The process that worked on this file was killed, or ran out of memory. Earlier results are untouched."


@dataclass(frozen=True)
class FileResult:
    """What became of one file."""

    file: Path
    folder: Path
    status: Literal["done", "unchanged", "bad input", "failed"]
    lines: tuple[str, ...] = ()  # the headline figures, or the faults
    notes: tuple[str, ...] = ()  # warnings and assumptions
    written: tuple[Path, ...] = ()  # the report and then each period's, or their results.json if that is all
    briefs: tuple[SummaryRow, ...] = ()  # one for each period
    locked: bool = False  # the input could not be opened, and may be tried again as it is


Outcome = FileResult  # the name under which it was released


def process_file(
    file: Path, folder: Path, options: RunOptions, progress: Progress = silent, cores: int = 1, stamp: bool = False
) -> FileResult:
    """With more than one core, the searches get a pool of their own. A stamp lets the drop folder skip the file."""
    try:
        return _process(file, folder, options, progress, cores, stamp)
    except LockedFile as error:
        return FileResult(file, folder, "bad input", (str(error), "Earlier results are untouched."), locked=True)
    except InputError as error:
        return _refused(FileResult(file, folder, "bad input", tuple(map(str, error.faults))))
    except SolverError as error:
        return _refused(FileResult(file, folder, "failed", (str(error),)), traceback.format_exc())
    except BrokenExecutor:
        return FileResult(file, folder, "failed", (DIED,))
    except OSError as error:
        advice = "Close any of its files that are open in another program, and check that the disk has room."
        lines = f"{folder} could not be written: {error.strerror or error}.", advice, "Earlier results are untouched."
        return FileResult(file, folder, "failed", lines)
    except Exception as error:
        lines = f"hxreport itself failed: {error!r}.", "This is a defect of the program.", "Please report it."
        return _refused(FileResult(file, folder, "failed", (" ".join(lines),)), traceback.format_exc())


def _process(file: Path, folder: Path, options: RunOptions, progress: Progress, cores: int, stamp: bool) -> FileResult:
    from hxreport.app.periods import study_periods, summary_rows, write_periods
    from hxreport.report import write_report
    from hxreport.study import run_study

    staging.protect_input(file, folder)
    reading = options.read(file)
    with _pool(cores if options.searches and not options.is_brief else 1) as executor:
        run = partial(run_study, progress=progress, executor=executor)
        study, parts = study_periods(reading.whole, options.sections, options.time_limit, run)
    progress("Writing the results")
    with staging.replacing(folder) as delivery:
        stage = delivery.stage
        written = [write_report(study, stage, json_only=options.json_only).relative_to(stage)]
        written += write_periods(study, parts, stage, json_only=options.json_only)
        summary = summary_rows(study, parts)
        if stamp:
            write_stamp(stage, file, reading.whole.digest, options, written, summary)
    lines, paths = headlines(study), tuple(delivery.folder / path for path in written)
    if delivery.folder != folder:
        lines.append(f"A file in {folder} is open in another program, so these results are in {delivery.folder}.")
    return FileResult(file, delivery.folder, "done", tuple(lines), study.case.notes, paths, summary)


def _pool(cores: int) -> AbstractContextManager[Executor | None]:
    if cores < 2:
        return nullcontext()
    from hxreport.app.processes import process_pool

    return process_pool(cores)


def _refused(result: FileResult, details: str = "") -> FileResult:
    """Leave the faults in the output folder, and mark the results that are there as outdated."""
    if result.file.is_file():
        with suppress(OSError):  # the terminal has the faults in any case
            heading = f"{result.file.name} gave no results. Any here are from an earlier run and do not apply to it."
            staging.mark_outdated(result.folder, result.file, "\n".join([heading, "", *result.lines, details]))
    return result
