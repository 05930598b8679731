"""The age band of each death, from the youngest and the oldest that it can have been."""

from __future__ import annotations

from itertools import pairwise

import duckdb

from firstyear.loaders.reading import Finding
from firstyear.loaders.records.decode import create_table
from firstyear.loaders.records.layout import INSTANT
from firstyear.warehouse.schema import DAYS_IN_MONTH, FIRST_BIRTHDAY, INDICATOR_AGES, RECORD_AGE_EDGES

Band = tuple[float, float]

_BANDS = (*pairwise(RECORD_AGE_EDGES), *(INDICATOR_AGES[name] for name in ("enmr", "lnmr", "pnmr")))
# One death in any of these would cost its source the early or the neonatal rates, so a few count as of unknown age.
_COARSE = (INDICATOR_AGES["nmr"], (0.0, DAYS_IN_MONTH), INDICATOR_AGES["imr"])
_FEW = 0.05


def create_bands(connection: duckdb.DuckDBPyConnection) -> list[Finding]:
    """Create `bands`: the narrowest band for each range of ages. A range with no row is of unknown age."""
    query = (
        "select youngest, oldest, sum(if(is_stray, 0, records)) from deaths where fate is null or is_stray group by all"
    )
    ranges = {(youngest, oldest): count for youngest, oldest, count in connection.sql(query).fetchall()}
    few = _FEW * sum(ranges.values())
    bands = {ages: band for ages in ranges if (band := _narrowest(ages, _BANDS))}
    rough = {
        ages: count for ages, count in ranges.items() if ages not in bands and ages != (0, FIRST_BIRTHDAY - INSTANT)
    }
    findings = []
    if sum(rough.values()) > few:
        coarse = next(band for band in _COARSE if sum(n for ages, n in rough.items() if ages[1] >= band[1]) <= few)
        bands |= {ages: coarse for ages in rough if ages[1] < coarse[1]}
        bands = {ages: band for ages, band in bands.items() if not coarse[0] < band[0] < coarse[1] < band[1]}
        message = (
            f"Infant deaths whose age is known only roughly: {sum(rough.values()):,}. They are in the band "
            f"{_label(*coarse)}, so there are no rates for the ages inside it."
        )
        findings.append(Finding("rough_ages", "note", message))
    rows = [(*ages, *band, _label(*band)) for ages, band in bands.items()]
    columns = "youngest double, oldest double, age_from_days double, age_to_days double, age varchar"
    create_table(connection, "bands", columns, rows)
    return findings


def _narrowest(ages: Band, bands: tuple[Band, ...]) -> Band | None:
    holding = (band for band in bands if band[0] <= ages[0] and ages[1] < band[1])
    return min(holding, key=lambda band: band[1] - band[0], default=None)


def _label(start: float, end: float) -> str:
    if end - start == 1:
        return f"day {start:.0f}"
    return f"month {start / DAYS_IN_MONTH:.0f}" if start > 28 else f"{start:.0f}-{int(end - INSTANT)} days"
