"""Facts whose keys have been read, as checked core tables."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from firstyear.loaders.labels.age_labels import parse_age
from firstyear.loaders.labels.ages import Band
from firstyear.loaders.labels.periods import Period
from firstyear.loaders.reading import Finding
from firstyear.loaders.tables.cells import checked, rate_columns
from firstyear.loaders.tables.cohorts import by_birth_month
from firstyear.loaders.tables.column import Column
from firstyear.loaders.tables.facts import Facts
from firstyear.loaders.tables.keys import CHILD_RATES
from firstyear.loaders.tables.table_reading import Job
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.schema import DAYS_IN_MONTH, arrow_schema, conform

TABLE_OF = {"births": "births", "deaths": "deaths", "population": "population", "rate": "published_rates"}
TABLE_OF |= dict.fromkeys(("stillbirths", "perinatal"), "stillbirths")
_VALUE_OF = {"perinatal": "perinatal_deaths"}
_FEWEST_IN_A_PIECE = 10_000
_UNBORN_RATES = {"stillbirths": "stillbirth", "perinatal": "perinatal"}


def core_table(job: Job, facts: Facts, remedy: str) -> pa.Table:
    """`remedy` is for two values in one cell."""
    if facts.measure != "births" or not all(isinstance(born, Period) for born in facts["born"].values):
        return _core_table(job, facts, remedy)
    # Beside a period of birth, births that are not the same through a period of death can only be the cohorts'.
    if not by_birth_month(facts):
        with suppress(InputError):
            table = _core_table(job, facts, remedy)
            job.say("The births were taken as those of each row's year of death.")
            return table
    facts.columns |= {"period": facts["born"], "month_unknown": Column.constant(False, len(facts))}
    job.say("The births were taken as those of each row's period of birth.")
    return _core_table(job, facts, remedy)


def _core_table(job: Job, facts: Facts, remedy: str) -> pa.Table:
    columns: dict[str, Column[Any] | pa.Array] = {name: facts[name] for name in ("place", "sex", "subgroup")}
    columns |= _spread(facts["period"].map(lambda period: tuple(period.columns().items())))
    flags = facts["number"].map(lambda number: number.flag).pair(facts["flag"])
    if facts.measure == "rate" and "definition" in facts.columns:
        is_unborn = facts["heading"].map(lambda heading: heading.event in _UNBORN_RATES)
        defined = is_unborn.pair(facts["definition"]).map(lambda pair: pair[1] and pair[0] and f"definition: {pair[1]}")
        flags = flags.pair(defined).map(lambda pair: (*pair[0], pair[1]))
    elif "definition" in facts.columns:
        columns["definition"] = facts["definition"]
    value = _VALUE_OF.get(facts.measure, facts.measure)
    columns["flag"] = flags.map(lambda pair: "; ".join(dict.fromkeys(filter(None, pair))) or None)
    if facts.measure == "rate":
        columns |= _rates(job, facts)
    else:
        columns[value] = facts.counts
    if facts.measure not in ("rate", "population"):
        columns["month_unknown"] = facts["month_unknown"]
    if facts.measure == "deaths":
        columns |= _spread(facts["age"].map(lambda band: tuple(band.columns().items())))
        columns |= _spread(facts["born"].map(_birth_columns))
        columns |= {"cause": facts["cause"], "sparse": Column.constant(by_birth_month(facts), len(facts))}
    rows = pa.array(facts.rows) if facts.ledger.is_numbered else pa.nulls(len(facts), pa.int64())
    name = TABLE_OF[facts.measure]
    coded = {key: column for key, column in columns.items() if isinstance(column, Column)}
    schema, pieces = arrow_schema(name), min(len(facts["heading"].values), len(facts) // _FEWEST_IN_A_PIECE) or 1
    data = pa.table(columns | {key: column.arrow(schema.field(key).type, pieces) for key, column in coded.items()})
    table = checked(job.file.name, name, data, rows, remedy=remedy, value=value, coded=coded)
    if facts.measure == "births":
        _report_equal_sexes(job, table)
    if facts.measure == "deaths":
        _report_repeats(job, facts, len(facts) - table.num_rows, remedy)
        return _with_all_causes(job, table)
    return table


def with_perinatal(stillbirths: pa.Table | None, perinatal: pa.Table) -> pa.Table:
    """One row for each cell. The flag of its stillbirths comes first."""
    if stillbirths is None:
        return perinatal
    both, figures = pa.concat_tables([stillbirths, perinatal]), ("stillbirths", "perinatal_deaths", "flag")
    keys = [name for name in both.column_names if name not in figures]
    cells = both.group_by(keys, use_threads=False).aggregate([(name, "first") for name in figures])
    return conform("stillbirths", cells.rename_columns({f"{name}_first": name for name in figures}))


def _spread(column: Column[tuple[tuple[str, Any], ...]]) -> dict[str, Column[Any]]:
    """Several columns from one whose values are (name, value) pairs."""
    rows = {pairs: dict(pairs) for pairs in column.values}
    names = next(iter(rows.values()), {})
    return {name: column.map({pairs: row.get(name) for pairs, row in rows.items()}.get) for name in names}


def _numbers(values: np.ndarray) -> pa.Array:
    return pa.array(values, mask=np.isnan(values))


def _birth_columns(born: Period | str) -> tuple[tuple[str, Any], ...]:
    parts = born if isinstance(born, Period) else (born, None, None)
    return tuple(zip(("birth_period", "birth_start", "birth_end"), parts, strict=True))


def _rates(job: Job, facts: Facts) -> dict[str, Column[Any] | pa.Array]:
    def to_per_thousand(pair: tuple[Any, Band]) -> float:
        heading, band = pair
        return float(1000 / (heading.per or 1000) * (_months_wide(band) if heading.density else 1))

    factor, values = facts["heading"].pair(facts["age"]).array(to_per_thousand, float), facts.values
    if any(heading.density for heading in facts["heading"].values):
        job.say("Densities were multiplied by each band's width in months, at 30 days a month for ages in days.")

    # Spreadsheets drop final zeros, so a series is as precise as its most precise figure.
    series = facts["heading"].map(lambda heading: (heading.event, heading.age, heading.per)).codes
    steps = np.full(series.max() + 1, np.inf)
    own = facts["number"].array(lambda number: number.step, float)
    np.fmin.at(steps, series, own)
    printed = {"rate": values, "rate_step": own if facts["is_read"].values == [True] else steps[series]}
    printed |= {f"rate_{bound}": facts[bound].array(lambda number: number.value, float) for bound in ("low", "high")}
    columns = {name: _numbers(np.where(factor == 1, x, np.round(x * factor, 12))) for name, x in printed.items()}
    kinds = facts["heading"].map(lambda heading: heading.event).pair(facts["age"])
    of = kinds.map(lambda pair: _UNBORN_RATES.get(pair[0]) or CHILD_RATES.get(pair[1][1:], pair[1]))
    return columns | _spread(of.map(lambda each: tuple(rate_columns(each).items())))


def _months_wide(band: Band) -> float:
    said = parse_age(band.label)
    units = (said.lower.unit, said.upper.unit) if said else (None, None)
    start, end = (
        round((days or 0) / DAYS_IN_MONTH) if unit == "months" or days == 365 else (days or 0) / 30
        for days, unit in zip(band[1:], units, strict=True)
    )
    return end - start


def _report_repeats(job: Job, facts: Facts, repeats: int, remedy: str) -> None:
    if repeats and max(facts.distinct, default=0) == 1:
        raise job.error("its rows look like single deaths, several to a cell", f"Sum them first. {remedy}")
    if repeats:
        message = f"{job.file.name} gives the same deaths for a cell more than once ({repeats:,} repeats). Each cell"
        job.findings.append(Finding("repeated_cells", "warning", f"{message} was counted once, and not added up."))


def _report_equal_sexes(job: Job, table: pa.Table) -> None:
    boys, girls = (table["births"].filter(pc.equal(table["sex"], sex)).drop_null() for sex in ("male", "female"))
    if len(boys) > 1 and boys.equals(girls):
        message = (
            f"{job.file.name} gives boys and girls the same births throughout. If these are the births of both sexes,"
            " every rate from them is half what it should be: give each sex its own, or load them as a total."
        )
        job.findings.append(Finding("equal_births_by_sex", "warning", message))


def _with_all_causes(job: Job, table: pa.Table) -> pa.Table:
    if pc.any(pc.equal(table["cause"], "all")).as_py():
        return table
    if not job.mapping.sum_causes:
        message = (
            f"{job.file.name} has deaths by cause but none for all causes, so it gives no rates. Load the deaths of"
            " all causes into the same source, or, if the causes are complete and do not overlap,"
            " set sum_causes = true in a mapping file."
        )
        job.findings.append(Finding("no_all_causes", "warning", message))
        return table
    keys = [name for name in table.column_names if name not in ("cause", "deaths", "flag")]
    sums = table.group_by(keys, use_threads=False).aggregate(
        [("deaths", "sum", pc.ScalarAggregateOptions(skip_nulls=False))]
    )
    sums = sums.rename_columns({"deaths_sum": "deaths"})
    flags = pc.if_else(pc.is_null(sums["deaths"]), "missing", pa.scalar(None, pa.string()))
    job.say("The causes were added up to give all deaths.")
    return pa.concat_tables([table, conform("deaths", sums.append_column("flag", flags))])
