"""How often missing early deaths are found in England and Wales's real years, and what UN IGME's ten registers get.

python -m benchmarks.verdicts [DATA]

DATA is the folder of real files, ../shared/data unless given.
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import pandas as pd

import firstyear
from benchmarks import calibration
from firstyear.warehouse.schema import INDICATOR_AGES

DATA = Path(__file__).resolve().parents[2] / "shared/data"
ALARMS = """
    select * from quality.finding_details
    where (is_about_age_pattern(rule) or rule in ('early_deaths_break', 'far_below_estimates'))
"""
BANDS = {
    (0, 1): ["under 1 day"],
    (1, 7): ["1-6 days"],
    (7, 28): ["7-27 days"],
    (28, 365): ["28 days to under 3 months", "3-5 months", "6-11 months"],
}
YEARS = range(1921, 2014)
# By source: each place's first and last year, the first year of its loss, and the share of the first week that is lost.
DESIGNS = {
    "untouched, all 93 years": [(YEARS[0], YEARS[-1], YEARS[0], 0.0)],
    "untouched, one year alone": [(year, year, year, 0.0) for year in YEARS],
    "half lost, one year alone": [(year, year, year, 0.5) for year in YEARS],
    "four fifths lost, one year alone": [(year, year, year, 0.8) for year in YEARS],
    "half lost from some year on": [(YEARS[0], YEARS[-1], year, 0.5) for year in YEARS[1:]],
    "a third lost from some year on": [(YEARS[0], YEARS[-1], year, 1 / 3) for year in YEARS[1:]],
    "half lost from some year on, rates alone": [(YEARS[0], YEARS[-1], year, 0.5) for year in YEARS[1:]],
}


def england_and_wales(data: Path, designs: dict[str, list[tuple[int, int, int, float]]]) -> pd.DataFrame:
    """For each copy of the register: its design, its gravest alarm, its verdict and the deaths said to be missing.

    Each copy is a source of its own, so that none has peers.
    """
    real = pd.read_csv(data / "ons/england_wales_1921_2013.csv")
    copies = pd.DataFrame(
        [(name, *copy) for name, listed in designs.items() for copy in listed],
        columns=["design", "first", "last", "start", "lost"],
    )
    copies["source"] = copies.index.astype(str)
    rows = copies.merge(real, how="cross").query("first <= year <= last")
    days = {
        f"period_{end}": pd.to_datetime(rows.year.astype(str) + day)
        for end, day in (("start", "-01-01"), ("end", "-12-31"))
    }
    keys = rows[["source"]].assign(place="England and Wales", period=rows.year.astype(str), **days)
    lost, has_counts = rows.lost * (rows.year >= rows.start), ~rows.design.str.endswith("rates alone")
    deaths = {ages: (rows[names].sum(axis=1) * (1 - lost * (ages[1] <= 7))).round() for ages, names in BANDS.items()}
    rates = []
    for name in ("enmr", "nmr", "imr"):
        start, end = INDICATOR_AGES[name]
        rate = 1000 * sum(count for ages, count in deaths.items() if ages[1] <= end) / rows["live births"]
        rates.append(keys.assign(indicator=name, age_from_days=start, age_to_days=end, rate=rate.round(1)))
    tables = {
        "births": [keys.assign(births=rows["live births"])[has_counts]],
        "deaths": [
            keys.assign(age_from_days=a, age_to_days=b, deaths=count)[has_counts] for (a, b), count in deaths.items()
        ],
        "published_rates": [part[~has_counts] for part in rates],
    }
    with calibration.built(tables, ["quality.verdicts"]) as connection:
        alarms = connection.sql(f"select source, max(severity) as alarm from ({ALARMS}) group by source").df()
        verdicts = connection.sql("from quality.verdicts").df()
    found = copies.merge(verdicts, on="source").merge(alarms, on="source", how="left")
    removed = keys.assign(year=rows.year, removed=lost * (rows["under 1 day"] + rows["1-6 days"]))
    named = removed[["source", "year", "removed"]].merge(found.dropna(subset="period"), on="source")
    named = named[named.year.between(named.period.str[:4].astype(int), named.period.str[-4:].astype(int))]
    return found.assign(removed=found.source.map(named.groupby("source").removed.sum()))


def summary(found: pd.DataFrame) -> pd.DataFrame:
    counts = {
        "copies": True,
        "note or warning": found.alarm.notna(),
        "warning": found.alarm == "warning",
        **{verdict: found.verdict == verdict for verdict in ("faulty", "doubtful", "cannot judge", "no fault found")},
        "deaths missing given": found.missing_low.notna(),
        "limits hold those removed": found.removed.between(found.missing_low, found.missing_high),
    }
    return found[["design"]].assign(**counts).groupby("design", sort=False).sum()


def main(data: Path = DATA) -> None:
    print(summary(england_and_wales(data, DESIGNS)).to_string())
    with tempfile.TemporaryDirectory() as folder:
        warehouse = firstyear.connect(Path(folder) / "warehouse")
        warehouse.load(data / "published/un_igme_ten_countries.csv.gz")
        query = f"""
            select place, verdict, count(distinct alarm.period) as years_warned_since_1990, reason
            from quality.verdicts
            left join ({ALARMS} and severity = 'warning' and period >= '1990') as alarm using (source, place)
            where source = 'igme-registration' group by all order by place
        """
        print(warehouse.sql(query).to_string(index=False))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
