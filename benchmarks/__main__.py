"""Speed and memory, each as a ratio measured in one run on seeded, simulated data.

python -m benchmarks [NAME...] [--scale 0.1] [--turns 3] [--released ../released]

It needs Linux or macOS, and about 5 GB of temporary space. `light` also reads the DHS Program's model births recode,
if it is at ../shared/data/dhs/zzbr62.dta.
"""

from __future__ import annotations

import argparse
import os
import tempfile
from pathlib import Path

from benchmarks import nation, speed
from benchmarks.measuring import RELEASED, Result, Trial, install_released

BENCHMARKS = {
    work.__name__: work
    for work in (
        *(speed.light, speed.survey, speed.jackknife, speed.shelf, speed.curves),
        *(nation.records, nation.detailed_records, nation.wide_records, nation.town_records),
        *(nation.towns, nation.months, nation.capped, nation.site, nation.profiles),
    )
}


def _row(result: Result) -> str:
    work, ours, against, target = result
    peak = f"{ours.megabytes:,.0f}" if ours.megabytes else ""
    times = f"{ours.seconds:.2f} | {against.seconds:.2f} | {ours.seconds / against.seconds:.3g}"
    cpu_times = f"{ours.cpu_seconds:.2f} | {ours.cpu_seconds / against.cpu_seconds:.3g}"
    return f"| {work} | {times} | {cpu_times} | {peak} | {target} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(BENCHMARKS)}; default: all")
    parser.add_argument("--scale", type=float, default=1.0, help="the share of the full size to run at")
    parser.add_argument("--turns", type=int, default=1, help="run the nation's works so often, and take the medians")
    parser.add_argument(
        "--released",
        type=lambda text: Path(text).resolve(),
        metavar="DIR",
        help=f"install the first release ({RELEASED}) here, unless it is there, and add the lines that compare with it",
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - BENCHMARKS.keys():
        parser.error(f"there is no benchmark {min(unknown)}")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed package is compiled.
    if arguments.released:
        install_released(arguments.released)
    print(f"| work | firstyear, s | against, s | ratio | CPU, s | CPU ratio | peak MB | target |\n{'|---' * 8}|")
    for name in arguments.names or BENCHMARKS:
        with tempfile.TemporaryDirectory(prefix="firstyear-benchmark-") as folder:
            trial = Trial(Path(folder), arguments.scale, arguments.released, arguments.turns)
            speed.fill_cache(trial)
            for result in BENCHMARKS[name](trial):
                print(_row(result), flush=True)


if __name__ == "__main__":
    main()
