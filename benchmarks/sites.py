"""Real-size sites from workbook to report, with every design audited, and then the whole of inputs/.

usage: python -m benchmarks.sites [PATTERN...] [--time-limit SECONDS] [--shared DIR]
"""

import sys
import tempfile

from benchmarks.common import ROOT, Run, measure, parser_for, print_header, print_row, run_hxreport, selected, warm_up
from hxreport import load_case

TIME_LIMITS = {"crude-fcc": 60.0, "pulp-mill": 100.0, "refinery": 100.0, "pavao-et-al-example-2": 260.0}  # s


def fewest_units(run: Run) -> int:
    """Of the direct design at the energy target, or the stand-alone one of a single plant, with no shell shared."""
    designs = {design["name"]: design for design in run.results["designs"]}
    return len((designs.get("Direct, fewest units") or designs["Stand-alone, fewest units"])["shells"])


def main() -> None:
    options = parser_for(__doc__).parse_args()
    warm_up()
    print_header("Site", "Streams", "Plants", "Time limit", "Seconds", "MB", "Designs", "Audit", "Fewest units")
    folders = ROOT / "inputs", options.shared / "peers" / "sites"
    for name in selected(TIME_LIMITS, options.names):
        workbook = next(path for folder in folders if (path := folder / f"{name}.xlsx").exists())
        limit = options.time_limit or TIME_LIMITS[name]
        case, run = load_case(workbook), run_hxreport(workbook, "--time-limit", str(limit), shared=options.shared)
        used = f"{limit:.0f}", f"{run.measured.seconds:.0f}", f"{run.measured.megabytes:.0f}"
        found = len(run.results.get("designs", [])), "passed" if run.audited else "FAILED"
        print_row(name, len(case.streams), len(case.plants), *used, *found, fewest_units(run))
    if not options.names:
        with tempfile.TemporaryDirectory() as out:
            whole = measure(sys.executable, "-m", "hxreport", "--inputs", ROOT / "inputs", "--out", out)
        print(f"\nAll of inputs/ with default settings: {whole.seconds:.0f} s and {whole.megabytes:.0f} MB.")


if __name__ == "__main__":
    main()
