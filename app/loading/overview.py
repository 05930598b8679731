"""A reading in a few words: what it holds, where and when, and one figure to check it by."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from firstyear.loaders.labels.spelling import first_few
from firstyear.loaders.reading import Reading
from firstyear.warehouse.schema import INDICATOR_AGES

RATE_NAMES = {
    "imr": "infant mortality",
    "nmr": "neonatal mortality",
    "enmr": "early neonatal mortality",
    "pnmr": "postneonatal mortality",
    "lnmr": "late neonatal mortality",
    "perinatal": "perinatal mortality",
    "stillbirth": "stillbirth rate",
    "u5mr": "under-five mortality",
    "cmr": "child mortality",
}
_DEATHS = {
    INDICATOR_AGES[indicator]: RATE_NAMES[indicator].replace("mortality", "deaths")
    for indicator in RATE_NAMES
    if indicator in INDICATOR_AGES
}
CELL_TABLES = ("births", "deaths", "stillbirths", "population", "published_rates", "birth_histories", "parities")


@dataclass(frozen=True)
class Overview:
    scope: str = ""  # `births and deaths for Northia, 2015 to 2020`
    headline: str = ""  # From the file's own cells. The warehouse has the rates proper.
    is_of_one_place: bool = False
    has_rate: bool = False  # Whether the headline is a rate, and not that of one among several ages at death.


def overview_of(reading: Reading) -> Overview:
    tables = {name: table for name in CELL_TABLES if (table := reading.tables.get(name)) and table.num_rows}
    if not tables:
        return Overview()
    places = list(dict.fromkeys(place for table in tables.values() for place in table["place"].unique().to_pylist()))
    where = first_few(places, 3) if len(places) <= 3 else f"{len(places):,} places ({places[0]}, {places[1]}...)"
    dated = [table for table in tables.values() if "period_start" in table.column_names]
    years = sorted(
        {
            limit(table[end]).as_py().year
            for table in dated
            for limit, end in ((pc.min, "period_start"), (pc.max, "period_end"))
        }
    )
    when = "".join([f", {years[0]}" if years else "", f" to {years[-1]}" if len(years) > 1 else ""])
    held, headline = [_held(name, table) for name, table in tables.items()], _headline(tables)
    is_of_a_part = "infant deaths by age" in held and "neonatal deaths" in headline
    has_rate = "per 1,000" in headline and not is_of_a_part
    return Overview(f"{', '.join(held)} for {where}{when}", headline, len(places) == 1, has_rate)


def _held(name: str, table: pa.Table) -> str:
    if name == "deaths":
        span = tuple(edge for name in ("age_from_days", "age_to_days") for edge in table[name].unique().to_pylist())
        return _DEATHS.get(span, "deaths by age") if len(span) == 2 else "infant deaths by age"
    if name == "published_rates":
        return f"published rates ({', '.join(each or 'by age' for each in table['indicator'].unique().to_pylist())})"
    if name == "stillbirths" and table["perinatal_deaths"].null_count < table.num_rows:
        return (
            "perinatal deaths" if table["stillbirths"].null_count == table.num_rows else "stillbirths, perinatal deaths"
        )
    return "children born and dead" if name == "parities" else name.replace("_", " ")


def _headline(tables: dict[str, pa.Table]) -> str:
    deaths = None
    if "deaths" in tables:
        cells = tables["deaths"]
        whole = pc.and_(pc.equal(cells["cause"], "all"), pc.equal(cells["birth_period"], "all"))
        bands = (
            (name, pc.and_(pc.equal(cells["age_from_days"], start), pc.equal(cells["age_to_days"], end)))
            for (start, end), name in _DEATHS.items()
        )
        found = ((name, _foremost(cells, "deaths", pc.and_(whole, band))) for name, band in bands)
        deaths = next(((name, cell) for name, cell in found if cell), None)
    if deaths and "births" in tables:
        name, cell = deaths
        births = tables["births"]
        for key, wanted in [
            *((key, cell[key]) for key in ("place", "sex", "subgroup", "period")),
            ("month_unknown", False),
        ]:
            births = births.filter(pc.equal(births[key], wanted))
        if born := next(iter(births["births"].to_pylist()), None):
            died = cell["deaths"]
            return f"{_about(cell)}: {died:,.0f} {name} to {born:,.0f} births, or {1000 * died / born:.1f} per 1,000"
    for indicator in RATE_NAMES if "published_rates" in tables else ():
        rates = tables["published_rates"]
        if rate := _foremost(rates, "rate", pc.equal(rates["indicator"], indicator), largest=False):
            return f"{_about(rate)}: {RATE_NAMES[indicator]} {rate['rate']:.1f} per 1,000"
    if deaths:
        return f"{_about(deaths[1])}: {deaths[1]['deaths']:,.0f} {deaths[0]}"
    for table, value in (("births", "births"), ("stillbirths", "stillbirths"), ("stillbirths", "perinatal_deaths")):
        if table in tables and (count := _foremost(tables[table], value)):
            count = _whole_year(tables[table], value, count)
            return f"{_about(count)}: {count[value]:,.0f} {value.replace('_', ' ')}"
    return ""


def _whole_year(table: pa.Table, value: str, cell: dict[str, Any]) -> dict[str, Any]:
    """The cell with the other sex and the other months of its year, as far as none of them is unknown."""
    same = [key for key in ("place", "subgroup", "definition") if cell.get(key)]
    for key in same:
        table = table.filter(pc.field(key) == cell[key])
    rows = table.filter(pc.year(pc.field("period_start")) == cell["period_start"].year).to_pylist()
    rows = [row for row in rows if (row["sex"] == "total") == (cell["sex"] == "total")]
    is_part = len(cell["period"]) == len("2020-01") or cell["month_unknown"]
    rows = [row for row in rows if (len(row["period"]) == len("2020-01") or row["month_unknown"]) == is_part]
    rows = rows if is_part else [row for row in rows if row["period"] == cell["period"]]
    if any(row[value] is None for row in rows):
        return cell
    periods = sorted({row["period"] for row in rows if not row["month_unknown"]}) or [cell["period"]]
    period = periods[0][:4] if len(periods) == 12 else " and ".join(periods) if len(periods) < 3 else None
    return cell | {
        value: sum(row[value] for row in rows),
        "sex": "total" if {"male", "female"} <= {row["sex"] for row in rows} else cell["sex"],
        "period": period or f"{len(periods)} months of {periods[0][:4]}",
    }


def _foremost(table: pa.Table, value: str, among: Any = True, *, largest: bool = True) -> dict[str, Any] | None:
    """The latest cell that is of both sexes, everyone and a whole year, as far as the rows in the mask have such."""
    among = pc.and_(pc.is_valid(table[value]), among)
    if not pc.any(among).as_py():
        return None
    wishes = [pc.equal(table["subgroup"], "all"), pc.equal(table["sex"], "total")]
    periods = table["period"].unique()
    wishes.append(pc.is_in(table["period"], periods.filter(pc.not_equal(pc.utf8_length(periods), 7))))
    if "month_unknown" in table.column_names:
        wishes.append(pc.invert(table["month_unknown"]))
    for wish in wishes:
        among = wished if pc.any(wished := pc.and_(among, wish)).as_py() else among
    table = table.filter(pc.and_(among, pc.equal(table["period_end"], pc.max(table["period_end"].filter(among)))))
    at = pc.index(table[value], pc.max(table[value])).as_py() if largest else 0
    return table.slice(at, 1).to_pylist()[0]


def _about(cell: dict[str, Any]) -> str:
    return ", ".join(cell[key] for key in ("place", "sex", "subgroup", "period") if cell[key] not in ("total", "all"))
