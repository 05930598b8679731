"""How often each 95% interval on counts holds the truth, and how often each rule warns about a clean place.

python -m benchmarks.calibration [PLACES [YEARS]]

PLACES, of each size, is a multiple of 20. It exits 1 if an interval covers less than 93% of the time, or a rule warns
about more than 5% of places.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from typing import Any

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa

from benchmarks import clean_data
from benchmarks.findings import SIZES
from firstyear.warehouse import udfs
from firstyear.warehouse.build import database
from firstyear.warehouse.build.inputs import Inputs, inputs_of
from firstyear.warehouse.build.models import built_in
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.schema import conform
from firstyear.warehouse.store import Load, Manifest, Store
from firstyear.warehouse.store.stamp import Stamp

LEAST_COVERAGE, MOST_WARNED = 0.93, 0.05
LARGEST_SURVEY = 10_000
# Every rule that can give more than a note.
RULES = [
    name
    for name, model in built_in().models.items()
    if name.startswith("rules.") and "'note' as severity" not in model.text
]

# Each gives an interval's name, and the share that holds the truth in its worst indicator or band.
ESTIMATES = f"""
    select name, min(covered) from (
        select method || if(is_month(period), ', a month', ', a year') as name,
            avg((case method when 'cohort' then cohort when 'age_zero' then risk / {clean_data.LIVED} else risk end
                between rate_low and rate_high)::integer) as covered
        from rates.estimates join truth using (place, sex, period, indicator)
        where source = 'counts' and method <> 'published'
        group by name, indicator
    ) group by name order by name
"""
POOLED = f"""
    with pooled as (
        from rates.pooled({clean_data.FIRST_YEAR}, {clean_data.FIRST_YEAR + 4})
        union all
        from rates.pooled({clean_data.FIRST_YEAR + 5}, {clean_data.FIRST_YEAR + 9})
    ),
    risks as (
        select place, sex, indicator, min(period) || '-' || max(period) as period, avg(risk) as risk from truth
        where is_year(period) group by place, sex, indicator, (left(period, 4)::integer - {clean_data.FIRST_YEAR}) // 5
    )
    select 'rates.pooled, five years', min(covered) from (
        select avg((risk between rate_low and rate_high)::integer) as covered
        from pooled join risks using (place, sex, indicator, period)
        where source = 'counts' group by indicator
    )
"""
SEASONALITY = """
    with true_indices as (
        select place, sex, indicator, method, right(monthly.period, 2)::integer as month,
            100 * avg(if(method = 'cohort', monthly.cohort / yearly.cohort, monthly.risk / yearly.risk)) as true_index
        from (select place, sex, indicator, method, period from cohort.seasonal_months)
        join truth as monthly using (place, sex, indicator, period)
        join (select * rename (period as in_year) from truth) as yearly using (place, sex, indicator)
        where yearly.in_year = left(monthly.period, 4)
        group by all
    )
    select 'cohort.seasonality', min(covered) from (
        select avg((true_index between index_low and index_high)::integer) as covered
        from cohort.seasonality join true_indices using (place, sex, indicator, method, month)
        group by indicator, method
    )
"""
PREDICTIONS = """
    select 'models.underregistration, ' || panel, min(covered) from (
        select panel, avg((registered_rate between expected_low and expected_high)::integer) as covered
        from models.underregistration where source = 'counts' group by panel, age_to_days
    ) group by panel order by panel
"""


@contextmanager
def built(
    tables: clean_data.Tables, models: Sequence[str], panels: dict[str, Any] | None = None
) -> Iterator[duckdb.DuckDBPyConnection]:
    """The models and all that they rest on, in memory, straight from core tables."""
    places = pd.concat(part[["source", "place"]].drop_duplicates() for parts in tables.values() for part in parts)
    tables = tables | {"place_names": [places.drop_duplicates().assign(kind="unmatched")]}
    numbers = {source: number for number, source in enumerate(places.source.unique(), 1)}
    loads = [Load(n, source, source, "", "table", {}, "2000-01-01", 0, {}, []) for source, n in numbers.items()]
    loaded = {
        f"{name}_files": pa.concat_tables(
            conform(name, pa.Table.from_pandas(part.drop(columns="source"), preserve_index=False))
            .append_column("source", pa.array(part.source).cast(pa.string()))
            .append_column("load_id", pa.array(part.source.map(numbers), pa.int32()))
            for part in parts
        )
        for name, parts in tables.items()
    }
    empty = inputs_of(Store("."), Manifest(loads=loads, panels=panels or {}), [], Stamp("", ""))
    with closing(Resources().connect()) as connection:
        udfs.register(connection)
        Inputs(empty.relations | loaded).attach(connection)
        for model in built_in().lineage(*models):
            database.create(connection, model)
        yield connection


def _warned(connection: duckdb.DuckDBPyConnection, rule: str, places: int) -> float:
    """The share of places warned about, in the source where it is highest."""
    query = f"select count(distinct place) from {rule} where severity <> 'note' and source <> 'large' group by source"
    return max((count for (count,) in connection.execute(query).fetchall()), default=0) / places


def measure(births: int, places: int, years: int = 10, seed: int = 0) -> tuple[dict[str, float], dict[str, float]]:
    """Each interval's coverage, and each rule's share of places warned about."""
    random = np.random.default_rng([seed, births])
    coverage: dict[str, float] = {}
    simulated = clean_data.registers(random, places, births, years)
    with built(simulated.tables, [*RULES, "rates.pooled", "cohort.seasonality"]) as connection:
        connection.register("truth", pa.Table.from_pandas(simulated.truth, preserve_index=False))
        for query in (ESTIMATES, POOLED, SEASONALITY):
            coverage.update(connection.execute(query).fetchall())
        warned = {rule: _warned(connection, rule, places) for rule in RULES}

    def note(connection: duckdb.DuckDBPyConnection, rules: Sequence[str], count: int) -> None:
        warned.update({rule: max(warned[rule], _warned(connection, rule, count)) for rule in rules})

    panels = {
        name: {"source": source, "anchor": "postneonatal", "places": [], "years": []}
        for name, source in (("large panel", "large"), ("panel of its size", "counts"))
    }
    members = clean_data.panels(random, places, births, years)
    for named in (panels, {}):  # With none named, each place's peers are its panel.
        with built(members, ["rules.underregistration"], named) as connection:
            coverage.update(connection.execute(PREDICTIONS).fetchall() if named else ())
            note(connection, ["rules.underregistration"], places)
    if births <= LARGEST_SURVEY:
        with built(clean_data.surveys(random, places, births), RULES) as connection:
            note(connection, RULES, places)
    return coverage, {rule.removeprefix("rules."): share for rule, share in sorted(warned.items())}


def main(places: int = 200, years: int = 10) -> int:
    results = {births: measure(births, places, years) for births in SIZES}
    coverage, warned = (pd.DataFrame({births: both[part] for births, both in results.items()}) for part in (0, 1))
    print(f"Intervals that hold the truth, %\n{(100 * coverage).round(1).to_string()}\n")
    print(f"Clean places warned about, %\n{(100 * warned).round(1).to_string()}")
    return int(not ((coverage >= LEAST_COVERAGE).all(axis=None) and (warned <= MOST_WARNED).all(axis=None)))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
