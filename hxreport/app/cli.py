"""The `hxreport` command: arguments and exit status. Everything else is imported only when it is needed."""

import argparse
import atexit
import gc
import math
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from hxreport.errors import Fault, InputError
from hxreport.sections import DEFAULT_TIME_LIMIT, SECTIONS, checked_sections
from hxreport.version import __version__

DONE, FAILED, BAD_INPUT = 0, 1, 2
_COMMANDS = {
    "run": "report on the named files",
    "check": "read and validate only; show how each file was understood",
    "template": "write a blank workbook",
    "watch": "report on the workbooks of the drop folder as they are saved",
}
YOUNG_OBJECTS = 700_000  # between searches for garbage: most of what imports make lives to the end
_ENVIRONMENT = {  # the cores go to worker processes, and threaded sums would not repeat exactly
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
    "PYTHONWARNINGS": "ignore:resource_tracker",  # it reports the semaphores of workers killed by Ctrl-C
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status: 0 done, 2 bad input, 1 anything else."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    if words and words[0] not in _COMMANDS and not words[0].startswith("-") and Path(words[0]).suffix:
        words.insert(0, "run")
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="replace")
    options = _parser().parse_args(words)
    for name, value in _ENVIRONMENT.items():
        os.environ.setdefault(name, value)
    if arguments is None:
        _own_process()
    try:
        return _execute(options)
    except InputError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("\nStopped. Results that were not finished have not replaced earlier ones.", file=sys.stderr)
    except BrokenPipeError:  # as after `hxreport check FILE | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        print(f"{error.filename or 'hxreport'}: {error.strerror}.", file=sys.stderr)
    return FAILED


def _own_process() -> None:
    for name in ("SIGINT", "SIGTERM", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), _stop)
    gc.set_threshold(YOUNG_OBJECTS)
    atexit.register(gc.freeze)  # collecting garbage on the way out is a fifth of a short run


def _stop(number: int, frame: object) -> None:
    signal.signal(number, signal.SIG_IGN)  # a second Ctrl-C must not interrupt the clearing up
    raise KeyboardInterrupt


def _parser() -> argparse.ArgumentParser:
    settings, leading, running, dropping = (
        argparse.ArgumentParser(add_help=False, argument_default=argparse.SUPPRESS) for _ in range(4)
    )
    for group, prefix in ((leading, "leading_"), (settings, "")):  # a command's list would replace one before it
        example = "override a setting, as in --set dTmin=20; may be repeated"
        add = group.add_argument
        add("--set", action="append", dest=f"{prefix}set", type=_setting, metavar="NAME=VALUE", help=example)
        example = 'say what a column is, as in --column "Tin_set=Supply T"; may be repeated'
        add("--column", action="append", dest=f"{prefix}column", type=_column, metavar="HEADER=MEANING", help=example)
        example = "take the tables that this sheet holds from it alone; may be repeated"
        add("--sheet", action="append", dest=f"{prefix}sheet", metavar="NAME", help=example)
    add = running.add_argument
    add("--out", type=Path, metavar="DIR", help="where each file's folder of results goes (default: outputs)")
    add("--only", type=_sections, metavar="SECTION,...", help=f"from: {', '.join(SECTIONS)}")
    searching = f"for all the searching on one file (default: {DEFAULT_TIME_LIMIT:g})"
    add("--time-limit", type=_seconds, metavar="SECONDS", help=searching)
    add("--no-report", action="store_true", help="write only results.json")
    add("--force", action="store_true", help="redo the files of the drop folder that are unchanged")
    dropping.add_argument("--inputs", type=Path, metavar="DIR", help="the drop folder (default: inputs)")
    parser = argparse.ArgumentParser(
        "hxreport",
        description="Heat integration within and across plants: from a stream table to a costed design report. "
        "With no command, reports on every new or changed workbook in the drop folder.",
        epilog="Exit status: 0 done, 2 bad input, 1 anything else.",
        parents=[running, dropping, leading],
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"hxreport {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="[COMMAND]")
    parents = {"run": [running, settings], "check": [settings], "template": [], "watch": [running, dropping, settings]}
    for name, text in _COMMANDS.items():
        command = commands.add_parser(name, help=text, description=text, parents=parents[name], allow_abbrev=False)
        if name != "watch":
            command.add_argument("files", nargs=1 if name == "template" else "+", type=Path, metavar="FILE")
    return parser


def _setting(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not name.strip() or not value.strip():
        raise argparse.ArgumentTypeError(f"'{text}' is not NAME=VALUE, as in dTmin=20")
    return name.strip(), value


def _column(text: str) -> tuple[str, str]:
    header, _, meaning = text.rpartition("=")
    if not header.strip() or not meaning.strip():
        raise argparse.ArgumentTypeError(f"'{text}' is not HEADER=MEANING, as in \"Tin_set=Supply T\"")
    return header.strip(), meaning.strip()


def _sections(text: str) -> tuple[str, ...]:
    try:
        return tuple(sorted(checked_sections(name.strip().lower() for name in text.strip(",").split(","))))
    except InputError as error:
        raise argparse.ArgumentTypeError(f"{error.faults[0].problem} {error.faults[0].remedy}") from None


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"'{text}' is not a positive number of seconds")


def _execute(options: argparse.Namespace) -> int:
    given = vars(options)
    settings, columns, sheets = (
        [*given.get(f"leading_{k}", ()), *given.get(k, ())] for k in ("set", "column", "sheet")
    )
    if options.command == "template":
        from hxreport.workbook.template import write_template

        print(f"Wrote {write_template(options.files[0])}")
        return DONE

    from hxreport.app import folders, session
    from hxreport.app.options import RunOptions

    limit = given.get("time_limit", DEFAULT_TIME_LIMIT)
    request = RunOptions(given.get("only"), limit, dict(settings), "no_report" in given, dict(columns), tuple(sheets))
    if options.command == "check":
        from hxreport.app.check import check_files

        return check_files(folders.named_files(options.files), request)
    out, inputs = given.get("out", Path("outputs")), given.get("inputs", Path("inputs"))
    if options.command == "run":
        named = folders.output_folders(folders.named_files(options.files), out)
        return session.exit_status(session.run_files(named, request))
    if options.command == "watch":
        from hxreport.app.watch import watch

        inputs.mkdir(parents=True, exist_ok=True)
        watch(inputs, out, request, "force" in given)
    workbooks, others = folders.files_in(inputs) if inputs.is_dir() else ([], [])
    if others:
        print(f"Not workbooks, so not read: {', '.join(path.name for path in others)}", file=sys.stderr)
    if not workbooks:
        remedy = f"Put one there (`hxreport template {inputs / 'site.xlsx'}`), or name one with `hxreport run FILE`."
        raise InputError([Fault(str(inputs.absolute()), "There are no workbooks in this folder.", remedy)])
    dropped = session.drop_folders(workbooks, out)
    return session.exit_status(session.run_files(dropped, request, stamp=True, skip="force" not in given))
