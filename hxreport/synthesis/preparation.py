"""Compiling the searches on their first use. That is outside any time limit, so that it cannot change an answer."""

import contextlib
import importlib
import subprocess
import sys
import time
from pathlib import Path
from types import ModuleType
from typing import cast

from hxreport.progress import Progress, silent
from hxreport.synthesis import compiled

KERNELS = {"matches": "hxreport.synthesis.matches.anneal", "kernel": "hxreport.synthesis.annealing"}
"""By folder, the module whose `rehearse` runs its compiled code."""
REMINDER = 10.0  # s
BLAS = "scipy.linalg.cython_blas"


def prepare(progress: Progress = silent, *, matches_only: bool = False) -> float:
    """Compile what has not been, each folder in a process of its own, and return the seconds that this took."""
    began, folders = time.monotonic(), ["matches"] if matches_only else list(KERNELS)
    _load_numba()
    receipts = {KERNELS[name]: compiled.receipt(Path(__file__).parent / name) for name in folders}
    lacking = {module: file for module, file in receipts.items() if not (file and file.exists())}
    if not lacking:
        return 0.0
    progress("Compiling the searches for this machine. That takes about a minute, and only the first time")
    for child in [_compiler(module) for module, file in lacking.items() if file]:
        while child and child.poll() is None:
            try:
                child.wait(REMINDER)
            except subprocess.TimeoutExpired:
                progress(f"Still compiling, {time.monotonic() - began:.0f} s")
    for module, file in lacking.items():
        importlib.import_module(module).rehearse()  # loads it; or compiles it, if no other process could
        if file:
            with contextlib.suppress(OSError):
                file.touch()
    return time.monotonic() - began


def _load_numba() -> None:
    """numba imports all of scipy.linalg, in a third of a second, only to choose how to convolve. No search does."""
    if BLAS not in sys.modules:
        sys.modules[BLAS] = cast(ModuleType, None)  # which makes its import fail
        try:
            importlib.import_module("numba.np.arraymath")
        finally:
            del sys.modules[BLAS]


def _compiler(module: str) -> subprocess.Popen[bytes] | None:
    code, quiet = f"import sys; sys.path = {sys.path!r}; import {module} as m; m.rehearse()", subprocess.DEVNULL
    try:
        return subprocess.Popen([sys.executable, "-c", code], stdin=quiet, stdout=quiet, stderr=quiet)
    except OSError:
        return None
