"""The Human Mortality Database's populations and years."""

from __future__ import annotations

import re
from functools import cache

from firstyear.loaders.files import InputFile
from firstyear.loaders.labels.periods import Period, parse_period
from firstyear.loaders.labels.spelling import plain
from firstyear.loaders.places.gazetteer import by_code
from firstyear.loaders.publishers._mappings import rows
from firstyear.loaders.tables.cube import Area
from firstyear.warehouse.errors import InputError


@cache
def place_of(written: str, *, is_code: bool) -> Area:
    """The same for a population's code and for its name in a title.

    The list has the codes that are not ISO's. In it, a part comes before the whole whose title it shares.
    """
    name = re.sub(r"^The |\W+(Total|National|Total National) Population$", "", written, flags=re.IGNORECASE)
    for known in rows("hmd_populations"):
        if written == known["code"] or re.fullmatch(known["title"], plain(name)):
            return Area(known["place"], written, known["iso_code"] or None, known["region"] or None, known["kind"])
    return Area(name, written, kind="country" if is_code and len(name) == 3 else None)


def population_in_name(file: InputFile) -> str:
    """`SWE` for SWE.Deaths_lexis.csv. Empty where the name has no population's code."""
    own = (known["code"] for known in rows("hmd_populations") if known["code"] in file.stem)
    iso = (code for code in re.findall(r"(?<![A-Z])[A-Z]{3}(?![A-Z])", file.stem) if by_code(code))
    return next(own, "") or next(iso, "")


def period_of(file: InputFile, label: str, row: int) -> Period:
    period = parse_period(label, short_runs=True)
    if period is None or period.is_month:
        raise InputError(file.name, f"{label[:40]!r} is not a year", "Download the file again.", row=row)
    return period
