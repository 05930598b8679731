"""Warehouses of counts that are stated cell by cell, so that a test of the SQL does not depend on a reader."""

import calendar
from collections import defaultdict
from datetime import date
from unittest import mock

import firstyear
from firstyear import loading
from firstyear.loaders import places
from firstyear.loaders.labels.groups import group_of
from firstyear.loaders.reading import Reading
from firstyear.warehouse.schema import from_rows

AGES = {"deaths": (0, 365), "early": (0, 7), "neonatal": (0, 28), "postneonatal": (28, 365), "ageless": (None, None)}


def cell(subgroup="all", place="Arden", period="2015", sex="total", **counts):
    """`counts` are births, any of AGES with a cause, stillbirths or perinatal_deaths with a definition, or `rates`."""
    return {"subgroup": subgroup, "place": place, "period": str(period), "sex": sex}, counts


def table(source, *cells, format="table", **options):
    """One load. A subgroup such as `race: White; residence: urban` is explained as a reader would explain it."""
    rows = defaultdict(list)
    for keys, counts in cells:
        keys = keys | _dates(keys["period"])
        if "births" in counts:
            rows["births"].append(keys | {"births": counts["births"]})
        for age in AGES.keys() & counts.keys():
            band = dict(zip(("age_from_days", "age_to_days"), AGES[age], strict=True))
            rows["deaths"].append(
                keys | band | {"age": age, "cause": counts.get("cause", "all"), "deaths": counts[age]}
            )
        if counts.keys() & {"stillbirths", "perinatal_deaths"}:
            names = ("stillbirths", "perinatal_deaths", "definition")
            rows["stillbirths"].append(keys | {name: counts.get(name) for name in names})
        for indicator, rate in counts.get("rates", {}).items():
            flag = counts.get("definition") and f"definition: {counts['definition']}"
            rows["published_rates"].append(
                keys | {"indicator": indicator, "rate": rate, "rate_step": 0.001, "flag": flag}
            )
    for subgroup in {keys["subgroup"] for keys, _ in cells if options.get("explained", True)}:
        terms = (term.split(": ") for term in subgroup.split("; ") if ": " in term)
        rows["groups"] += [{"subgroup": subgroup} | group_of(name.split()[0], label)._asdict() for name, label in terms]
    rows["place_names"] = [{"place": place, "region": region} for place, region in options.get("regions", {}).items()]
    tables = {name: from_rows(name, found) for name, found in rows.items()}
    return Reading(source, tables, file=f"{source}.csv", format=format), options


def _dates(period):
    if len(period) == 7:
        year, month = int(period[:4]), int(period[5:])
        return {
            "period_start": date(year, month, 1),
            "period_end": date(year, month, calendar.monthrange(year, month)[1]),
        }
    return {"period_start": date(int(period[:4]), 1, 1), "period_end": date(int(period[-4:]), 12, 31)}


def load(warehouse, *tables):
    with warehouse.changing(create=True) as manifest:
        for reading, options in tables:
            reading.sha256 = str(manifest.last_load_id)
            reading.file = f"{manifest.last_load_id} {reading.file}"
            places.resolve(reading)
            chosen = loading.options_from({name: options[name] for name in options.keys() & {"add", "replace"}})
            with mock.patch.object(loading.registry, "read", return_value=[reading]):
                list(loading.add_files(warehouse.store, manifest, [], chosen, warehouse.resources, warehouse.progress))
    return warehouse


def warehouse_with(folder, *tables):
    return load(firstyear.connect(folder / "warehouse"), *tables)
