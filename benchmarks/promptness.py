"""Small files against the time that the libraries take to import, and how closely short time limits are kept.

usage: python -m benchmarks.promptness [--shared DIR]
"""

import statistics
import sys

from benchmarks import common
from hxreport import load_case

IMPORTS = "import matplotlib.pyplot, scipy.optimize, openpyxl, reportlab.platypus, mip"
LIMITS = (2.0, 5.0, 10.0, 20.0)  # s
REPEATS = 5
SMALL = [
    common.ROOT / "inputs" / "water-heat-pump.xlsx",
    common.ROOT / "tests" / "examples" / "two-plant-heat-pump.xlsx",
    common.ROOT / "inputs" / "unassisted-pair.xlsx",
]


def main() -> None:
    options = common.parser_for(__doc__).parse_args()
    common.warm_up()
    crude = common.ROOT / "inputs" / "crude-fcc.xlsx"
    common.print_header("File", "Streams", "Imports (s)", "To a PDF (s)", "Ratio")
    for small in SMALL:
        pairs = [
            (common.measure(sys.executable, "-c", IMPORTS).seconds, common.run_hxreport(small).measured.seconds)
            for _ in range(REPEATS)
        ]
        imports, whole = map(statistics.median, zip(*pairs, strict=True))
        streams = len(load_case(small).streams)
        common.print_row(small.stem, streams, f"{imports:.2f}", f"{whole:.1f}", f"{whole / imports:.1f}")
    common.print_header("Time limit", "Study (s)", "Whole process less the imports (s)", "Audit")
    for limit in LIMITS:
        run = common.run_hxreport(crude, "--no-report", "--time-limit", str(limit), shared=options.shared)
        times = f"{run.results['run']['seconds']:.1f}", f"{run.measured.seconds - imports:.1f}"
        common.print_row(f"{limit:.0f}", *times, "passed" if run.audited else "FAILED")


if __name__ == "__main__":
    main()
