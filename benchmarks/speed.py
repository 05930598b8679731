"""The speed of small loads, surveys and fits."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa

import firstyear
from benchmarks import baselines, generate_curves, generate_surveys
from benchmarks.measuring import CHECKOUT, Cost, Result, Trial, command, linear, load, python, timed
from firstyear.warehouse.udfs.age_curves import PARAMETERS, fit_age_curves

MODEL_SURVEY = CHECKOUT.parent / "shared/data/dhs/zzbr62.dta"
TWO_ROWS = "place,year,births,deaths\nArden,2020,1000,12\nArden,2021,1000,11\n"


def fill_cache(trial: Trial) -> None:
    """The first load of a release makes what later ones start from."""
    (table := trial.folder / "first.csv").write_text(TWO_ROWS)
    load(trial.folder / "first", table)


def light(trial: Trial) -> Iterator[Result]:
    """Small loads, where starting up is most of the cost. The first turn is not counted."""
    (table := trial.folder / "two.csv").write_text(TWO_ROWS)
    query = "select indicator, rate from survey.rates where years_before = '0-4' and dimension = 'total'"

    def survey_rates(warehouse: Path) -> Cost:
        loaded, printed = load(warehouse, MODEL_SURVEY), command("sql", warehouse, query)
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
        [python("-c", "import duckdb, pyarrow, pandas"), *(work(trial.folder / str(turn)) for work in works.values())]
        for turn in range(1 + trial.size(7))
    ]
    imports, *medians = (sorted(costs)[len(costs) // 2] for costs in zip(*turns[1:], strict=True))
    for (name, target), cost in zip(works, medians, strict=True):
        yield Result(f"{name}, against importing duckdb, pyarrow and pandas", cost, imports, target)


def survey(trial: Trial) -> Iterator[Result]:
    costs = []
    for births in (trial.size(130_000), trial.size(1_300_000)):
        generate_surveys.write_dta(path := trial.folder / "births.dta", births, clusters=max(20, births // 45))
        costs.append(load(trial.folder / f"warehouse-{births}", path))
    plain = python(
        "-c", f"import pyreadstat; pyreadstat.read_dta({str(path)!r}, usecols={generate_surveys.NEEDED_COLUMNS})"
    )
    yield Result("load a wide .dta, against pyreadstat", costs[1], plain, "2 or less, under 1.5 GB")
    yield linear("survey", costs[1], costs[0])


def jackknife(trial: Trial) -> Iterator[Result]:
    births = generate_surveys.birth_history(trial.size(60_000), trial.size(2000), seed=0)
    births.to_csv(trial.folder / "births.csv", index=False)
    warehouse = firstyear.connect(trial.folder / "warehouse")
    warehouse.load(trial.folder / "births.csv")
    found, ours = timed(lambda: warehouse.sql("select indicator, se from survey.rates_before(0, 4, 'total')"))
    errors, plain = timed(lambda: baselines.jackknife_loop(births))
    np.testing.assert_allclose(
        found.set_index("indicator").se[["nmr", "pnmr", "imr", "cmr", "u5mr"]], errors, rtol=1e-8
    )
    yield Result("jackknife errors, against a pandas loop", ours, plain, "0.01 or less")


def shelf(trial: Trial) -> Iterator[Result]:
    (trial.folder / "surveys").mkdir()
    for number in range(trial.size(300)):
        births = generate_surveys.birth_history(25_000, 500, seed=number)
        births[["v008", "v011", "b3"]] -= 12 * (number // 10)
        births.assign(v000=["KE7", "UG7", "GH7", "ML7", "PE7", "EG7", "PH7", "BO7", "SN7", "ZM7"][number % 10]).to_csv(
            trial.folder / f"surveys/{number}.csv", index=False
        )
    load(trial.folder / "full", trial.folder / "surveys")
    (small := trial.folder / "small.csv").write_text("place,year,births,deaths\nArden,2020,1000,12\n")
    load(trial.folder / "empty", small, "--source", "gone")
    firstyear.connect(trial.folder / "empty").unload("gone")
    yield Result(
        "add a small file to 300 surveys, against to none",
        load(trial.folder / "full", small),
        load(trial.folder / "empty", small),
        "3 or less",
    )


def curves(trial: Trial) -> Iterator[Result]:
    deaths = generate_curves.simulated_deaths(trial.size(10_000), 100_000, seed=0)
    bands = generate_curves.as_bands(deaths, 100_000)
    fits, ours = timed(lambda: fit_age_curves(bands))
    answers, plain = timed(lambda: np.array([baselines.scipy_fit(series, 100_000) for series in deaths]))
    table = (
        pa.Table.from_struct_array(fits.flatten()).to_pandas().query("method == 'poisson' and model == 'two_component'")
    )
    np.testing.assert_allclose(table[list(PARAMETERS)], answers, rtol=1e-4)
    yield Result("Poisson curve fits, against a scipy.optimize loop", ours, plain, "0.1 or less")
