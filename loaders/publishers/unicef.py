"""Child mortality estimates from UNICEF's data warehouse, as SDMX-CSV."""

from __future__ import annotations

from firstyear.loaders.files import InputFile, tabular
from firstyear.loaders.options import Options
from firstyear.loaders.publishers._estimates import Estimates, Row, measure_of
from firstyear.loaders.reading import Reading
from firstyear.loaders.tables import sdmx_csv

NAME = "unicef"


def recognises(file: InputFile) -> bool:
    concepts = sdmx_csv.head_concepts(file)
    if not {"REF_AREA", "INDICATOR"} <= concepts.keys() or "SERIES_NAME" in concepts:
        return False
    cells = {cell for row in tabular.head_grid(file) for cell in row}
    return any(cell.startswith(("CME_", "UNICEF:", "UN_IGME")) for cell in cells) or (
        "DATA_SOURCE" in concepts and any(measure_of(sdmx_csv.term(cell)) for cell in cells)
    )


def read(file: InputFile, options: Options) -> list[Reading]:
    estimates = Estimates(file, options)
    estimates.set_aside_stillbirths(_is_igme)
    modelled = [row for row in estimates.rows if _is_igme(row)]
    others = [row for row in estimates.rows if not _is_igme(row)]
    readings = []
    if modelled:
        readings.append(estimates.reading("unicef", modelled, flags=_status))
        readings[-1].understood.append("These are UN IGME's estimates. Their bounds are 90% intervals.")
    if others:
        readings.append(estimates.reading("unicef-inputs", others, series=_source, flags=_status, interval=""))
        readings[-1].understood.append("Rates from sources other than UN IGME, with the source as the subgroup.")
    return estimates.finish(readings)


def _is_igme(row: Row) -> bool:
    source = " ".join(row.term("DATA_SOURCE")).strip().lower()
    return not source or "igme" in source or "inter-agency group" in source


def _source(row: Row) -> str:
    return row.term("DATA_SOURCE").label


def _status(row: Row) -> list[str]:
    status = row.term("OBS_STATUS")
    return [] if status.code in ("", "A", "Normal value") else [status.label.lower()]
