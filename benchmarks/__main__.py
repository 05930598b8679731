"""Speed and memory, each as a ratio measured in one run on seeded, simulated data.

python -m benchmarks [NAME...] [--scale 0.1]

It needs Linux or macOS, and about 5 GB of temporary space. `light` also reads the DHS Program's model births recode,
if it is at ../shared/data/dhs/zzbr62.dta.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa

import firstyear
from benchmarks import baselines, generate_curves, generate_records, generate_surveys
from firstyear.warehouse.udfs.age_curves import PARAMETERS, fit_age_curves

T = TypeVar("T")
MODEL_SURVEY = Path(__file__).resolve().parents[2] / "shared/data/dhs/zzbr62.dta"
# Run by a small process, since a child starts with its parent's peak memory.
WATCH = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.perf_counter() - start, used.ru_maxrss, used.ru_utime + used.ru_stime)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float | None
    cpu_seconds: float


class Result(NamedTuple):
    work: str
    ours: Cost
    against: Cost
    target: str


def python(*arguments: object, repeats: int = 1) -> Cost:
    """The median cost of a process, from its start to its end."""
    costs = []
    for _ in range(repeats):
        command = [sys.executable, "-c", WATCH, sys.executable, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode:
            raise RuntimeError(done.stderr)
        seconds, peak, cpu_seconds = map(float, done.stdout.split())
        costs.append(Cost(seconds, peak / (1e6 if sys.platform == "darwin" else 1e3), cpu_seconds))
    return sorted(costs)[repeats // 2]


def load(warehouse: Path, *arguments: object) -> Cost:
    return python("-m", "firstyear", "load", "-w", warehouse, *arguments)


def timed(work: Callable[[], T]) -> tuple[T, Cost]:
    start, cpu_start = time.perf_counter(), time.process_time()
    return work(), Cost(time.perf_counter() - start, None, time.process_time() - cpu_start)


def linear(work: str, full: Cost, tenth: Cost) -> Result:
    return Result(f"{work}: full size against a tenth", full, tenth, "10 or less")


def light(folder: Path, scale: float) -> Iterator[Result]:
    """Small loads, where starting up is most of the cost. The first turn fills the cache, and is not counted."""
    (table := folder / "two.csv").write_text("place,year,births,deaths\nArden,2020,1000,12\nArden,2021,1000,11\n")
    query = "select indicator, rate from survey.rates where years_before = '0-4' and dimension = 'total'"

    def survey_rates(warehouse: Path) -> Cost:
        loaded, printed = load(warehouse, MODEL_SURVEY), python("-m", "firstyear", "sql", "-w", warehouse, query)
        return Cost(loaded.seconds + printed.seconds, loaded.megabytes, loaded.cpu_seconds + printed.cpu_seconds)

    works: dict[tuple[str, str], Callable[[Path], Cost]] = {
        ("a two-row table into a new warehouse", "2.5 or less"): lambda at: load(at / "table", table),
        ("a second source into it", ""): lambda at: load(at / "table", table, "--source", "second"),
    }
    if MODEL_SURVEY.is_file():
        works["zzbr62.dta loaded and its rates printed", "3.5 or less"] = lambda at: survey_rates(at / "survey")
    else:
        print(f"{MODEL_SURVEY} is absent, so its line is left out.", file=sys.stderr)
    turns = [
        [python("-c", "import duckdb, pyarrow, pandas"), *(work(folder / str(turn)) for work in works.values())]
        for turn in range(1 + max(1, round(7 * scale)))
    ]
    imports, *medians = (sorted(costs)[len(costs) // 2] for costs in zip(*turns[1:], strict=True))
    for (name, target), cost in zip(works, medians, strict=True):
        yield Result(f"{name}, against importing duckdb, pyarrow and pandas", cost, imports, target)


def survey(folder: Path, scale: float) -> Iterator[Result]:
    costs = []
    for births in (round(130_000 * scale), round(1_300_000 * scale)):
        generate_surveys.write_dta(path := folder / "births.dta", births, clusters=max(20, births // 45))
        costs.append(load(folder / f"warehouse-{births}", path))
    plain = python(
        "-c", f"import pyreadstat; pyreadstat.read_dta({str(path)!r}, usecols={generate_surveys.NEEDED_COLUMNS})"
    )
    yield Result("load a wide .dta, against pyreadstat", costs[1], plain, "2 or less, under 1.5 GB")
    yield linear("survey", costs[1], costs[0])


def jackknife(folder: Path, scale: float) -> Iterator[Result]:
    births = generate_surveys.birth_history(round(60_000 * scale), round(2000 * scale), seed=0)
    births.to_csv(folder / "births.csv", index=False)
    warehouse = firstyear.connect(folder / "warehouse")
    warehouse.load(folder / "births.csv")
    found, ours = timed(lambda: warehouse.sql("select indicator, se from survey.rates_before(0, 4, 'total')"))
    errors, plain = timed(lambda: baselines.jackknife_loop(births))
    np.testing.assert_allclose(
        found.set_index("indicator").se[["nmr", "pnmr", "imr", "cmr", "u5mr"]], errors, rtol=1e-8
    )
    yield Result("jackknife errors, against a pandas loop", ours, plain, "0.01 or less")


def records(folder: Path, scale: float) -> Iterator[Result]:
    def measure(births: int, columns: int) -> Result:
        files = generate_records.write_records(folder / "records", round(births * scale), 27, 10, 0, columns - 4)
        ours = load(folder / f"warehouse-{births}-{columns}", *files, "--source", "register")
        query = f"""
            select place, sex, date_trunc('month', birth_date), date_trunc('month', death_date), count(*)
            from read_csv({list(map(str, files))}, union_by_name = true) group by all
        """
        plain = python("-c", f"import duckdb; duckdb.execute({query!r}).fetchall()")
        return Result(f"load records of {columns} columns, against one GROUP BY", ours, plain, "2 or less, under 2 GB")

    yield (narrow := measure(30_000_000, 4))
    yield measure(30_000_000, 40)
    yield linear("records", narrow.ours, measure(3_000_000, 4).ours)


def shelf(folder: Path, scale: float) -> Iterator[Result]:
    (folder / "surveys").mkdir()
    for number in range(round(300 * scale)):
        births = generate_surveys.birth_history(25_000, 500, seed=number)
        births[["v008", "v011", "b3"]] -= 12 * (number // 10)
        births.assign(v000=["KE7", "UG7", "GH7", "ML7", "PE7", "EG7", "PH7", "BO7", "SN7", "ZM7"][number % 10]).to_csv(
            folder / f"surveys/{number}.csv", index=False
        )
    load(folder / "full", folder / "surveys")
    (small := folder / "small.csv").write_text("place,year,births,deaths\nArden,2020,1000,12\n")
    load(folder / "empty", small, "--source", "gone")
    firstyear.connect(folder / "empty").unload("gone")
    yield Result(
        "add a small file to 300 surveys, against to none",
        load(folder / "full", small),
        load(folder / "empty", small),
        "3 or less",
    )


def curves(folder: Path, scale: float) -> Iterator[Result]:
    deaths = generate_curves.simulated_deaths(round(10_000 * scale), 100_000, seed=0)
    bands = generate_curves.as_bands(deaths, 100_000)
    fits, ours = timed(lambda: fit_age_curves(bands))
    answers, plain = timed(lambda: np.array([baselines.scipy_fit(series, 100_000) for series in deaths]))
    table = (
        pa.Table.from_struct_array(fits.flatten()).to_pandas().query("method == 'poisson' and model == 'two_component'")
    )
    np.testing.assert_allclose(table[list(PARAMETERS)], answers, rtol=1e-4)
    yield Result("Poisson curve fits, against a scipy.optimize loop", ours, plain, "0.1 or less")


def towns(folder: Path, scale: float) -> Iterator[Result]:
    costs = []
    for places in (round(557 * scale), round(5570 * scale)):
        random = np.random.default_rng(0)
        names, months = (
            [f"Town {number:04d}" for number in range(places)],
            pd.period_range("2001-01", "2020-12", freq="M"),
        )
        table = pd.MultiIndex.from_product([names, months.astype(str)], names=["place", "period"]).to_frame(index=False)
        table["births"] = random.poisson(np.repeat(random.lognormal(3, 1.2, places), len(months)))
        for band, risk in (("0-6 days", 0.007), ("7-27 days", 0.002), ("28-364 days", 0.004)):
            table[band] = random.poisson(table.births * risk)
        table.to_csv(folder / "towns.csv", index=False)
        costs.append(load(warehouse := folder / f"warehouse-{places}", folder / "towns.csv"))
    query = f"select * from rates.estimates where place = '{names[places // 2]}'"
    ours = python("-m", "firstyear", "sql", "-w", warehouse, "--format", "csv", query, repeats=9)
    yield Result(
        "one town's rates, against importing duckdb", ours, python("-c", "import duckdb", repeats=9), "3 or less"
    )
    yield linear("towns by month", costs[1], costs[0])


def main() -> None:
    benchmarks = {work.__name__: work for work in (light, survey, jackknife, records, shelf, curves, towns)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(benchmarks)}; default: all")
    parser.add_argument("--scale", type=float, default=1.0, help="the share of the full size to run at")
    arguments = parser.parse_args()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed package is compiled.
    print("| work | firstyear, s | against, s | ratio | CPU ratio | peak MB | target |\n|---|---|---|---|---|---|---|")
    for name in arguments.names or benchmarks:
        with tempfile.TemporaryDirectory(prefix="firstyear-benchmark-") as folder:
            for work, ours, against, target in benchmarks[name](Path(folder), arguments.scale):
                peak = f"{ours.megabytes:,.0f}" if ours.megabytes else ""
                times = f"{ours.seconds:.2f} | {against.seconds:.2f} | {ours.seconds / against.seconds:.3g}"
                print(
                    f"| {work} | {times} | {ours.cpu_seconds / against.cpu_seconds:.3g} | {peak} | {target} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
