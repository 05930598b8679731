"""The tally's distinct values read as places, sexes, dates and ages: the view `decoded`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

import duckdb

from firstyear.loaders.labels import dates, spelling
from firstyear.loaders.labels.categories import SEXES
from firstyear.loaders.labels.mapping import read_mapping
from firstyear.loaders.options import Options
from firstyear.loaders.records.layout import JOIN, Layout, Place, whole_number
from firstyear.warehouse.errors import InputError

T = TypeVar("T")

_MOST_UNREADABLE = 0.2  # Beyond this share, the column is not what it was taken for.
_SEX_CODES = {1: "male", 2: "female", 0: "unknown", 3: "unknown", 8: "unknown", 9: "unknown", 99: "unknown"}
_SEX_LETTERS = {"m": "male", "f": "female", "w": "female"} | dict.fromkeys(
    ("u", "i", "x", "n", "o", "other", "intersex", "ambiguous", "indefinido"), "unknown"
)

_DECODED = """
create or replace view decoded as
select
    places.place, places.area, sexes.sex, subgroups.subgroup, statuses.status, ages.least_age, ages.most_age,
    born.first as born_first, born.last as born_last, born.month as birth_month,
    born.day as first_birth_day, last_born.day as last_birth_day,
    died.first as died_first, died.last as died_last, died.month as death_month,
    died.day as death_day, died.given as has_death_date,
    if(born.given or died.given, false, trim(tally.place || tally.sex || tally.age || tally.born, ' ' || chr(31)) = '')
        as is_empty,
    tally.born as born_text, tally.died as died_text, tally.traits,
    tally.records, tally.weight::double as weight, tally.unweighted, tally.bad_weight
from tally
join places on places.text = tally.place
join sexes on sexes.text = tally.sex
join subgroups on subgroups.text = tally.subgroup
join statuses on statuses.text = tally.status
join ages on ages.text = tally.age
join days as born on born.text = tally.born
join days as last_born on last_born.text = tally.born_last
join days as died on died.text = tally.died
"""


@dataclass
class Decoded:
    places: dict[str, Place]
    notes: list[str] = field(default_factory=list)


def decode(
    layout: Layout, options: Options, known: Mapping[str, Place], connection: duckdb.DuckDBPyConnection
) -> Decoded:
    """`known` has the places of the files that this one is added to."""
    _drop_repeated_headers(layout, connection)
    relabelled = read_mapping(options).values

    def read(role: str, meaning: Callable[[str], T]) -> dict[str, T]:
        labels = {spelling.fold(label): new for label, new in relabelled.get(role, {}).items()}
        found = {}
        for (text,) in connection.sql(f"select distinct {role} from tally order by 1").fetchall():
            trimmed = JOIN.join(part.strip() for part in text.split(JOIN))
            try:
                found[text] = meaning(labels.get(spelling.fold(text), trimmed))
            except ValueError as remedy:
                raise refusal(layout, options, role, trimmed, "is not understood", str(remedy)) from None
        return found

    places = _one_name_each(read("place", layout.place), known, layout.table.file.name)
    result = Decoded({place.name: place for place in places.values() if place})
    letters = _sex_letters(connection)
    sexes = read("sex", lambda text: _sex(text, letters) if "sex" in layout.columns else "total")
    if "h" in letters and not relabelled.get("sex"):
        result.notes.append(f"Sex H was read as male, and {'M' if 'm' in letters else 'F'} as female.")
    if layout.date_order is None:  # A publisher's codes are known; a plain table's are not.
        result.notes += _sex_codes_note(layout, sexes, given=bool(relabelled.get("sex")))
    subgroups = read("subgroup", lambda text: _subgroup(text) if "subgroup" in layout.columns else "all")
    rows = {text: (place.name, place.area, place.town) if place else (None,) * 3 for text, place in places.items()}
    _lookup(connection, "places", "place varchar, area varchar, town varchar", rows)
    _lookup(connection, "sexes", "sex varchar", {text: (sex,) for text, sex in sexes.items()})
    _lookup(connection, "subgroups", "subgroup varchar", {text: (name,) for text, name in subgroups.items()})
    statuses = {text: (status,) for text, status in read("status", layout.status).items()}
    _lookup(connection, "statuses", "status varchar", statuses)
    ages = {text: age or (None, None) for text, age in read("age", layout.age).items()}
    _lookup(connection, "ages", "least_age double, most_age double", ages)
    result.notes += _read_days(layout, options, connection)
    connection.execute(_DECODED)
    return result


def refusal(layout: Layout, options: Options, role: str, value: str, problem: str, remedy: str) -> InputError:
    table, positions = layout.table, layout.columns[role]
    headers = " and ".join(repr(table.headers[at]) for at in positions)
    problem = f"{value.replace(JOIN, ', ')!r} under {headers} {problem}"
    return InputError(table.file.name, problem, remedy, row=table.row_of(positions, value, options))


def _one_name_each(places: dict[str, Place | None], known: Mapping[str, Place], file: str) -> dict[str, Place | None]:
    """NORTH is North, but towns of one name in two regions stay apart."""
    spellings = {name.casefold(): name for name in known}
    regions: dict[str, set[str]] = defaultdict(set)
    for place in filter(None, places.values()):
        regions[place.name.casefold()] |= {place.region.casefold()} if place.region else set()
    named: dict[str, Place | None] = dict.fromkeys(places)
    # Of several spellings, one in mixed case is preferred.
    given = [(text, found) for text, found in places.items() if found]
    for text, found in sorted(given, key=lambda pair: pair[1].name.isupper() or pair[1].name.islower()):
        twice = len(regions[found.name.casefold()]) > 1
        name = f"{found.name} ({found.region or 'no region'})" if twice else found.name
        name = spellings.setdefault(name.casefold(), name)
        before = known[name].region if name in known else None
        if before and found.region and before.casefold() != found.region.casefold():
            problem = f"{name} is in {found.region} here, and in {before} in another file"
            raise InputError(file, problem, "Give the two places different names, or join the files into one.")
        named[text] = found._replace(name=name, region=found.region or before)
    return named


def _drop_repeated_headers(layout: Layout, connection: duckdb.DuckDBPyConnection) -> None:
    """Files that were joined end to end have their headers among the records."""
    role = "born" if "born" in layout.columns else "died"
    header = JOIN.join(layout.table.headers[at] for at in layout.columns[role])
    connection.execute(f"delete from tally where trim({role}, ' ' || chr(65279)) = ?", [header])


def _sex_letters(connection: duckdb.DuckDBPyConnection) -> dict[str, str]:
    """M is male, but mujer beside H."""
    used = {spelling.plain(text) for (text,) in connection.sql("select distinct sex from tally").fetchall()}
    if "h" not in used or {"m", "f"} <= used:
        return _SEX_LETTERS
    others = {letter: sex for letter, sex in _SEX_LETTERS.items() if letter != "m"}
    return others | {"h": "male"} | ({"m": "female"} if "m" in used else {})


def _sex(text: str, letters: Mapping[str, str]) -> str:
    word = spelling.plain(text)
    sex = _SEX_CODES.get(code) if (code := whole_number(text)) is not None else letters.get(word)
    sex = sex or ("unknown" if dates.is_blank(text) else SEXES.get(word))
    if sex in (None, "total"):
        raise ValueError("Write male, female or unknown, or say what it means under [values.sex] in a mapping file.")
    return str(sex)


def _sex_codes_note(layout: Layout, sexes: Mapping[str, str], *, given: bool) -> list[str]:
    codes = {whole_number(text.strip()) for text in sexes}
    if given or not codes & {0, 1, 2}:
        return []
    if 0 in codes and 2 not in codes:
        remedy = (
            "Say which is which under [values.sex] in a mapping file, or leave sex out with --column ignore=HEADER."
        )
        raise InputError(layout.table.file.name, "sex is coded 0 and 1, which could be either way round", remedy)
    return ["Sex 1 was read as male and 2 as female."]


def _subgroup(text: str) -> str:
    if spelling.fold(text) == "all":
        raise ValueError("The subgroup 'all' stands for the whole place: give this one another name.")
    return text or "unknown"


def _read_days(layout: Layout, options: Options, connection: duckdb.DuckDBPyConnection) -> list[str]:
    counts = {
        role: dict(connection.sql(f"select {role}, sum(records) from tally group by 1").fetchall())
        for role in ("born", "died")
    }
    texts = {*counts["born"], *counts["died"]}
    texts |= {text for (text,) in connection.sql("select distinct born_last from tally").fetchall()}
    spelt = {text: layout.date(text.strip()) for text in texts}
    read, order = dates.read_dates(set(spelt.values()), options.date_order or layout.date_order, layout.table.file.name)
    days = {text: read[spelt[text]] for text in texts if spelt[text] in read}
    for role, by_text in counts.items():
        given = {text: count for text, count in by_text.items() if not dates.is_blank(text)}
        unread = {text: count for text, count in given.items() if text not in days}
        if sum(unread.values()) > max(1, _MOST_UNREADABLE * sum(given.values())) or (given and unread == given):
            problem = f"is not a date{f' in the order {order}' if order else ''}"
            problem += f"; {sum(unread.values()):,} of the {sum(given.values()):,} values are not"
            remedy = "Write dates as in 2015-03-31, or check --date-order."
            raise refusal(layout, options, role, min(unread).strip(), problem, remedy)

    def row(text: str) -> tuple[Any, ...]:
        if (day := days.get(text)) is None:
            return None, None, None, None, None if dates.is_blank(text) else "unreadable", not dates.is_blank(text)
        month = day.year * 12 + day.month - 1 if day.month else None
        return day.first, day.last, month, day.day, "damaged" if day.damaged else None, True

    columns = "first date, last date, month integer, day integer, problem varchar, given boolean"
    _lookup(connection, "days", columns, {text: row(text) for text in texts})
    notes = [f"Dates were read in the order {order}."] if order and not layout.date_order else []
    if any(dates.is_spreadsheet_day(text) for text in days):
        notes.append("Dates of five digits were read as a spreadsheet's day numbers (42005 is 1 January 2015).")
    return notes


def _lookup(connection: duckdb.DuckDBPyConnection, name: str, columns: str, rows: Mapping[str, Sequence[Any]]) -> None:
    create_table(connection, name, f"text varchar, {columns}", [(text, *row) for text, row in rows.items()])


def create_table(connection: duckdb.DuckDBPyConnection, name: str, columns: str, rows: Sequence[Sequence[Any]]) -> None:
    import pyarrow as pa

    connection.execute(f"create or replace table {name} ({columns})")
    if rows:
        data = pa.table({f"c{at}": column for at, column in enumerate(zip(*rows, strict=True))})
        connection.from_arrow(data).insert_into(name)
