"""UN IGME's download from childmortality.org: its estimates, and the series that they were fitted to."""

from __future__ import annotations

import re
from collections import Counter

from firstyear.loaders.files import InputFile
from firstyear.loaders.options import Options
from firstyear.loaders.publishers._estimates import Estimates, Row
from firstyear.loaders.reading import Reading
from firstyear.loaders.tables import sdmx_csv

NAME = "igme"


def recognises(file: InputFile) -> bool:
    return {"REF_AREA", "INDICATOR", "SERIES_NAME"} <= sdmx_csv.head_concepts(file).keys()


def read(file: InputFile, options: Options) -> list[Reading]:
    estimates = Estimates(file, options)
    estimates.set_aside_stillbirths(_is_estimate)
    modelled, inputs, registered = [], [], {}
    for row in sorted(estimates.rows, key=_preference):
        if _is_estimate(row):
            modelled.append(row)
        elif _is_yearly_registration(row) and (key := estimates.key(row)) not in registered:
            registered[key] = row
        else:
            inputs.append(row)
    points = Counter((estimates.key(row), _name(row)) for row in inputs)

    def series(row: Row) -> str:
        """A survey can have two points in one year."""
        if points[estimates.key(row), _name(row)] == 1:
            return _name(row)
        apart = (_date(row), row.term("AGE_GROUP_OF_WOMEN").label, row.term("TIME_SINCE_FIRST_BIRTH").label)
        return f"{_name(row)} ({', '.join(filter(None, (*apart, _use(row))))})"

    readings = []
    if modelled:
        readings.append(estimates.reading("igme", modelled))
        readings[-1].understood.append("UN IGME's estimates, by the year of their date. The bounds are 90% intervals.")
    if registered:
        rows = list(registered.values())
        readings.append(estimates.reading("igme-registration", rows, flags=lambda row: [_name(row), _use(row)]))
        readings[-1].understood.append(
            "Vital registration. Of two series for a year, the one that UN IGME used; the other is among the inputs."
        )
    if inputs:
        readings.append(estimates.reading("igme-inputs", inputs, series=series, flags=_about_input, interval=""))
        readings[-1].understood.append("Surveys, censuses and other inputs, with the series as the subgroup.")
    return estimates.finish(readings)


def _name(row: Row) -> str:
    return row.term("SERIES_NAME").label


def _date(row: Row) -> str:
    return re.sub(r"\.0+$", "", (row.text("REF_DATE") or row.text("TIME_PERIOD")).replace(",", "."))


def _is_estimate(row: Row) -> bool:
    series = row.term("SERIES_NAME")
    if series.code.isdigit() and series.code == series.label:  # A file of codes alone: only inputs are used or not.
        return row.term("OBS_STATUS").code == "A"
    return series.code == "UN_IGME" or bool(re.match(r"UN.IGME estimate", series.label, re.IGNORECASE))


def _years_covered(row: Row) -> float:
    written = row.text("INTERVAL").replace(",", ".")
    return float(written) if re.fullmatch(r"\d+(\.\d+)?", written) else 1.0


def _is_yearly_registration(row: Row) -> bool:
    kind = row.term("SERIES_CATEGORY") if row.text("SERIES_CATEGORY") else row.term("SERIES_METHOD")
    registration = kind.code == "VR" or kind.label.lower() == "vital registration" or _name(row).endswith("(VR)")
    return registration and _years_covered(row) <= 1


def _use(row: Row) -> str:
    return "excluded by UN IGME" if row.term("OBS_STATUS").code.upper().startswith("EX") else ""


def _preference(row: Row) -> tuple[bool, bool, str]:
    """Series that UN IGME used come first, then those that countries sent to WHO."""
    return bool(_use(row)), "WHO" not in _name(row), _name(row)


def _about_input(row: Row) -> list[str]:
    years = _years_covered(row)
    return [f"covers {years:g} years around {_date(row)}" if years > 1 else "", _use(row)]
