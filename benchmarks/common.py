"""What the benchmarks share: their options, running a command as a user would, and printing a table."""

import argparse
import compileall
import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import openpyxl
import psutil

ROOT = Path(__file__).parents[1]
SAMPLING = 0.1  # s between looks at the memory of a command


class Measured(NamedTuple):
    seconds: float  # on the wall clock, from the start of the process to its end
    megabytes: float  # the most that it and its workers held together
    output: str


class Run(NamedTuple):
    measured: Measured
    results: dict[str, Any]
    audited: bool | None  # None if there is no design


def example(name: str) -> Path:
    """A workbook in inputs/, or one of those that are kept for the tests."""
    return next(path for folder in ("inputs", "tests/examples") if (path := ROOT / folder / f"{name}.xlsx").is_file())


def parser_for(description: str | None, *, seconds: float | None = None) -> argparse.ArgumentParser:
    """The options of a benchmark on the public problems."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    default = os.environ.get("HXREPORT_SHARED", ROOT.parent / "shared")
    parser.add_argument("names", nargs="*", help="patterns for the problems to run; all by default")
    parser.add_argument("--shared", type=_shared, default=str(default), help="the folder with the public problems")
    parser.add_argument("--time-limit", type=float, default=seconds, help="seconds for each problem")
    return parser


def _shared(text: str) -> Path:
    if not Path(text).is_dir():
        print(f"Skipped: there is no folder {text}. Give the public problems with --shared or HXREPORT_SHARED.")
        raise SystemExit(0)
    return Path(text)


def selected(names: Iterable[str], patterns: Sequence[str]) -> list[str]:
    return [name for name in names if not patterns or any(Path(name).match(pattern) for pattern in patterns)]


def read_json(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))


def measure(*command: str | Path) -> Measured:
    with tempfile.TemporaryFile() as output:
        began, peak = time.perf_counter(), 0
        process = psutil.Popen(list(map(str, command)), stdout=output, stderr=subprocess.STDOUT)
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):  # a worker ended meanwhile, or the wait timed out
                peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children(recursive=True))))
                process.wait(SAMPLING)
        seconds = time.perf_counter() - began
        output.seek(0)
        text = output.read().decode("utf-8", "replace")
    if process.returncode:
        raise SystemExit(f"{command} failed:\n{text}")
    return Measured(seconds, peak / 1e6, text)


def run_hxreport(workbook: Path, *options: str, shared: Path | None = None) -> Run:
    """One whole `hxreport run`. With `shared`, its designs go through the independent audit there."""
    with tempfile.TemporaryDirectory() as folder:
        measured = measure(sys.executable, "-m", "hxreport", "run", workbook, "--out", folder, *options)
        path, audited = Path(folder) / workbook.stem / "results.json", None
        results = read_json(path)
        if shared and (results.get("designs") or results.get("retrofit")):
            audit = [sys.executable, "-B", shared / "tools" / "audit_network.py", workbook, path]
            audited = subprocess.run(audit, capture_output=True, check=False).returncode == 0
    return Run(measured, results, audited)


def warm_up() -> None:
    """Compile the modules and the searches, as installing does, so that no problem pays for it."""
    compileall.compile_dir(ROOT / "hxreport", quiet=1)
    measure(sys.executable, "-m", "hxreport.networks.warm_up")


def print_header(*titles: str) -> None:
    print(f"{os.cpu_count()} cores, {psutil.cpu_percent(0.5):.0f}% busy before the start\n")
    print_row(*titles)
    print_row(*["---"] * len(titles))


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def write_streams(path: Path, streams: Iterable[Any]) -> Path:
    """A workbook of some generated streams, with hot oil and cooling water at assumed prices."""
    book = openpyxl.Workbook()
    book.active.title = "Streams"
    book.active.append(["Plant", "Stream", "Supply T (°C)", "Target T (°C)", "Heat load (kW)"])
    for stream in streams:
        book.active.append([stream.plant, stream.name, stream.supply, stream.target, stream.load])
    sheet = book.create_sheet("Utilities")
    sheet.append(["Plant", "Utility", "Type", "Supply T (°C)", "Target T (°C)", "Price ($/kW·yr)"])
    for row in (["Hot oil", "hot", 360, 359, 300], ["Cooling water", "cold", 15, 25, 15]):
        sheet.append([None, *row])
    book.save(path)
    return path


def recommended_cost(run: Run) -> float:
    name = run.results["economics"]["recommended"]
    return next(design["costs"]["annualized"] for design in run.results["designs"] if design["name"] == name)
