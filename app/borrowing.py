"""One source's births for another's deaths. staging.borrowed_births chooses the cells."""

from __future__ import annotations

import duckdb

from firstyear.warehouse.errors import FirstyearError
from firstyear.warehouse.store import Manifest, without_totals

_PLACES_AND_YEARS = """
select distinct place, year(period_start) from staging.all_{0} where table_of(source) = ? and {0} is not null
"""


def check(connection: duckdb.DuckDBPyConnection, source: str, lender: str) -> None:
    """Refuse a borrowing that could give no rate."""
    known = {name for (name,) in connection.execute("select source from core.sources").fetchall()}
    for name in (source, lender):
        if name not in known:
            raise FirstyearError(f"There is no source {name!r}. The sources are: {', '.join(sorted(known))}.")
    source, lender = without_totals(source), without_totals(lender)
    if source == lender:
        raise FirstyearError(f"{source} cannot borrow its own births. Name another source with --births-from.")

    def cells(measure: str, of: str) -> set[tuple[str, int]]:
        return set(connection.execute(_PLACES_AND_YEARS.format(measure), [of]).fetchall())

    events, offered = cells("deaths", source) | cells("stillbirths", source), cells("births", lender)
    if not events or not offered:
        lack = f"{lender} has no births of its own to lend" if events else f"{source} has no deaths"
        raise FirstyearError(f"{lack}. `firstyear status` says what each source holds.")
    if not (wanted := events - cells("births", source)):
        raise FirstyearError(f"{source} has births of its own wherever it has deaths, so there is nothing to borrow.")
    if not wanted & offered:
        raise FirstyearError(
            f"{lender} has no births where {source} needs them. {source} needs {_extent(wanted)}, and {lender} has "
            f"{_extent(offered)}. If two names are one place, join them with `firstyear alias NAME PLACE`."
        )


def set_lender(manifest: Manifest, source: str, lender: str | None) -> None:
    if lender is not None:
        manifest.borrowings[without_totals(source)] = without_totals(lender)
    elif manifest.borrowings.pop(without_totals(source), None) is None:
        raise FirstyearError(f"{source} borrows no births. `firstyear status` lists the sources that do.")


def summary(connection: duckdb.DuckDBPyConnection, source: str, lender: str | None) -> str:
    if lender is None:
        return f"{source} no longer borrows births."
    query = """
        select distinct place, year(period_start) from rates.estimates
        where table_of(source) = table_of(?) and contains(flag, 'births borrowed from')
    """
    rated = set(connection.execute(query, [source]).fetchall())
    result = (
        f"It has rates on them for {_extent(rated)}" if rated else "They give it no rate yet; see `firstyear check`"
    )
    return f"{source} takes its births from {lender}. {result}."


def _extent(cells: set[tuple[str, int]]) -> str:
    places, years = sorted({place for place, _ in cells}), sorted({year for _, year in cells})
    named = places[0] + (f" and {len(places) - 1:,} more" if len(places) > 1 else "")
    return f"{named} in {'-'.join(map(str, dict.fromkeys((years[0], years[-1]))))}"
