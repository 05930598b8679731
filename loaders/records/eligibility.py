"""The one rule that says which records are births and infant deaths, and at what age. See docs/record-files.md."""

from __future__ import annotations

import duckdb

from firstyear.loaders.labels.spelling import fold
from firstyear.loaders.options import Options
from firstyear.loaders.reading import Finding
from firstyear.loaders.records.decode import refusal
from firstyear.loaders.records.layout import ALIVE, DEAD, INSTANT, Layout, is_named_deaths
from firstyear.warehouse.errors import InputError
from firstyear.warehouse.schema import FIRST_BIRTHDAY

OLDER = "death past the first birthday"
NO_PLACE = "no place"
NO_BIRTH_DATE = "no date of birth"
NO_DEATH_DATE = "no date of death"
BEFORE_BIRTH = "death before birth"
DOUBTFUL = "death not known to be under one year"

_MOST_UNDATED_DEATHS = 0.2  # Of a file of deaths. A linked file has more than half its records without a death.
_FEW_RECORDS = 10  # Among so few, the share that died says nothing.

_TABLES = """
create table births (
    part integer, place varchar, area varchar, sex varchar, subgroup varchar, year integer, month integer,
    first_day integer, last_day integer, fate varchar, records bigint, weight double
);
create table deaths (
    part integer, place varchar, area varchar, sex varchar, subgroup varchar, year integer, month integer,
    first_day integer, last_day integer, fate varchar, records bigint, weight double,
    birth_month integer, birth_day integer, youngest double, oldest double, estimated boolean,
    no_birth_date boolean, before_birth boolean, disagrees boolean, ageless boolean, example varchar, traits varchar,
    infant boolean
);
"""

# `fate` is the reason that a record is set aside, and null for one that counts.
_SET_ASIDE = f"""
    when is_empty then 'empty row'
    when status not in ('{DEAD}', '{ALIVE}') then status
    when place is null then '{NO_PLACE}'
"""

_BIRTHS = f"""
insert into births
select
    $part, place, area, sex, subgroup, year(born_first), birth_month, first_birth_day, last_birth_day,
    case {_SET_ASIDE} when born_first is null then '{NO_BIRTH_DATE}' end,
    records, weight
from decoded
"""

_IS_DEATH = f"""(
    has_death_date or status is not distinct from '{DEAD}'
    or ($age_means_death and least_age is not null and status is distinct from '{ALIVE}')
)"""

_DEATHS = f"""
insert into deaths
with chosen as (
    select
        *,
        died_first is null and birth_month is not null and most_age - least_age < 31 as derived,
        born_first + floor((born_last - born_first + least_age + most_age) / 2)::integer as likely_day
    from decoded
    where not $linked or ({_IS_DEATH} and born_first is not null and case {_SET_ASIDE} end is null)
),
dated as (
    select * replace (
        if(derived, likely_day, died_first) as died_first,
        if(derived, likely_day, died_last) as died_last,
        if(derived, year(likely_day) * 12 + month(likely_day) - 1, death_month) as death_month
    )
    from chosen
),
measured as (
    select
        *,
        died_first - born_last as least_by_dates,
        died_last - born_first as most_by_dates,
        -- Calendar days can be one more than completed days, and a calendar month is 28 to 31 days.
        least_age - if(most_age - least_age > 7, 3, 0) as least_allowed,
        most_age + if(most_age - least_age > 7, 3, 1) as most_allowed,
        case
            when died_last < born_first + interval 1 year then true
            when died_first >= born_last + interval 1 year then false
        end as infant_by_dates
    from dated
),
compared as (
    select
        *,
        coalesce(most_by_dates < 0, false) as before_birth,
        coalesce(most_by_dates < least_allowed or least_by_dates > most_allowed, false) as disagrees,
        coalesce(
            died_last - date_trunc('month', born_first)::date < least_age - 3
            or died_first - last_day(born_last) > most_age + 3
            or death_month - birth_month not between 0 and 12,
            false
        ) as birth_month_is_wrong,
        case
            when least_age = {FIRST_BIRTHDAY} and most_age = least_age then coalesce(infant_by_dates, false)
            else coalesce(least_age < {FIRST_BIRTHDAY}, infant_by_dates)
        end as infant,
        least_age is null and born_first is null as ageless,
        -- The dates narrow a stated age such as "under one year", and stand in for a missing one.
        greatest(least_age, least_by_dates, 0) <= least(most_age, most_by_dates, 'infinity') as narrows
    from measured
),
aged as (
    select
        *,
        least(if(narrows, greatest(least_age, least_by_dates, 0), coalesce(least_age, 0)), $last_age) as youngest,
        least(if(narrows, least(most_age, most_by_dates), most_age), $last_age) as oldest
    from compared
)
select
    $part, place, area, sex, subgroup, year(died_first), death_month, death_day, death_day,
    case
        {_SET_ASIDE}
        when not infant then '{OLDER}'
        when died_first is null then '{NO_DEATH_DATE}'
        when before_birth and least_age is null then '{BEFORE_BIRTH}'
        when infant is null then '{DOUBTFUL}'
    end,
    records, weight, if(birth_month_is_wrong or before_birth, null, birth_month), first_birth_day, youngest, oldest,
    coalesce(derived and (born_first < born_last or least_age < most_age), false),
    birth_month is null, before_birth, disagrees and not before_birth and (infant or infant_by_dates), ageless,
    'born ' || trim(born_text) || ', died ' || trim(died_text), traits, infant
from aged
"""

# Deaths with no age count where the file's others are mostly of infants.
_AGELESS = f"""
update deaths set fate = null
where part = $part and fate = '{DOUBTFUL}' and ageless and (
    select coalesce(sum(records) filter (infant) >= sum(records) filter (infant is not null) / 2, count(infant) = 0)
    from deaths where part = $part
)
"""

_BY_AGE = "Infant mortality is too low by as many of them as were infants."
# For each finding: its rule and severity, the table and the records that it is about, and the message.
_FINDINGS = (
    ("missing_birth_date", "warning", "births", f"fate = '{NO_BIRTH_DATE}'",
     "Records with no date of birth: {count}. They were set aside, so the births are too few."),
    ("missing_place", "warning", "births", f"fate = '{NO_PLACE}'",
     "Births with no known place: {count}. They are in no place's count; --place counts the whole file."),
    ("missing_place", "warning", "deaths", f"fate = '{NO_PLACE}'",
     "Deaths with no known place: {count}. They are in no place's count; --place counts the whole file."),
    ("missing_death_date", "warning", "deaths", f"fate = '{NO_DEATH_DATE}'",
     "Deaths with no date of death: {count}. They were set aside. " + _BY_AGE),
    ("missing_age", "warning", "deaths", f"fate = '{DOUBTFUL}'",
     "Deaths that neither an age nor the dates place before or after the first birthday: {count}. "
     "They were set aside. " + _BY_AGE),
    ("missing_age", "warning", "deaths", "fate is null and ageless",
     "Deaths with neither an age nor a date of birth: {count}. They count as infant deaths of unknown age; "
     "if any were older, infant mortality is too high."),
    ("missing_birth_date", "note", "deaths", "fate is null and no_birth_date and not ageless",
     "Infant deaths with no month of birth: {count}. They count at their age, with the month of birth unknown."),
    ("missing_death_date", "note", "deaths", "fate is null and estimated",
     "Infant deaths with no date of death: {count}. Their month of death was estimated from the birth and the age, "
     "which leaves cohort rates exact and period rates approximate."),
    ("death_before_birth", "warning", "deaths", f"fate = '{BEFORE_BIRTH}'",
     "Deaths dated before the birth, with no age to go by: {count} (as in {example}). They were set aside. " + _BY_AGE),
    ("death_before_birth", "warning", "deaths", "fate is null and before_birth",
     "Infant deaths dated before the birth: {count} (as in {example}). They count at their stated age, "
     "with the month of birth unknown."),
    ("age_disagrees_with_dates", "warning", "deaths", f"disagrees and coalesce(fate, '{OLDER}') = '{OLDER}'",
     "Deaths whose stated age disagrees with their dates: {count} (as in {example}). The stated age was used."),
    ("age_disagrees_with_dates", "note", "deaths",
     "fate is null and disagrees and birth_month is null and not no_birth_date",
     "Infant deaths whose stated age rules out their month of birth: {count} (as in {example}). "
     "They count with the month of birth unknown."),
)  # fmt: skip


def create_tables(connection: duckdb.DuckDBPyConnection) -> None:
    connection.execute(_TABLES)


def apply(part: int, layout: Layout, options: Options, connection: duckdb.DuckDBPyConnection) -> str:
    """Add one file's `decoded` records to `births` and `deaths`. Returns what kind of file it is."""
    kind = layout.kind or _kind(layout, options, connection)
    if "weight" in layout.columns:
        unweighted = f"select bad_weight from decoded where unweighted > 0 and case {_SET_ASIDE} end is null order by 1"
        if found := connection.sql(unweighted).limit(1).fetchall():
            remedy = "Give each record a weight of 0 or more, or count each once with --column ignore=HEADER."
            raise refusal(layout, options, "weight", found[0][0].strip(), "is not a weight", remedy)
    if kind in ("births", "linked"):
        connection.execute(_BIRTHS, {"part": part})
    if kind in ("deaths", "linked"):
        settings = {"linked": kind == "linked", "age_means_death": layout.age_means_death}
        connection.execute(_DEATHS, {"part": part, "last_age": FIRST_BIRTHDAY - INSTANT, **settings})
        connection.execute(_AGELESS, {"part": part})
    return kind


def date_findings(connection: duckdb.DuckDBPyConnection, file: str) -> list[Finding]:
    """About the file that is now `decoded`."""
    consequences = {
        "unreadable": "Records with a date that cannot be read: {}. It was taken as missing.",
        "damaged": "Records with a day or month that does not exist: {}. The rest of the date was used.",
    }
    found = connection.sql("""
        select problem, sum(records), min(days.text) from tally join days on days.text = tally.born
        where problem is not null group by 1
        union all
        select problem, sum(records), min(days.text) from tally join days on days.text = tally.died
        where problem is not null group by 1
    """).aggregate("problem, sum(#2), min(#3)")
    return [
        Finding("bad_date", "warning", consequences[problem].format(f"{count:,} in {file} (as in {_shown(text)!r})"))
        for problem, count, text in sorted(found.fetchall())
    ]


def findings(connection: duckdb.DuckDBPyConnection) -> list[Finding]:
    """One for each kind of fault, however many records have it."""
    found = []
    for rule, severity, table, condition, message in _FINDINGS:
        example = "min(example)" if table == "deaths" else "''"
        query = f"select sum(records), {example} from {table} where {condition}"
        count, text = connection.sql(query).fetchall()[0]
        if count:
            found.append(Finding(rule, severity, message.format(count=f"{count:,}", example=_shown(text))))
    return found


def _shown(text: str) -> str:
    return text.replace("\x1f", "-").strip()


def _kind(layout: Layout, options: Options, connection: duckdb.DuckDBPyConnection) -> str:
    """A file with columns for both birth and death lists either every birth, or only the deaths."""
    query = f"select sum(records), coalesce(sum(records) filter ({_IS_DEATH}), 0) from decoded where not is_empty"
    query += f" and coalesce(status in ('{DEAD}', '{ALIVE}'), true)"
    records, deaths = connection.execute(query, {"age_means_death": layout.age_means_death}).fetchall()[0]
    name = fold(layout.table.file.stem)
    if not deaths:
        return "linked" if options.followed_to else "births"
    alive = connection.sql(f"select count(*) from statuses where status = '{ALIVE}'").fetchall()[0][0]
    if deaths <= records / 2 or alive or (deaths < records and "link" in name):
        return "linked"
    if records - deaths <= _MOST_UNDATED_DEATHS * records or is_named_deaths(name):
        return "deaths"
    if records < _FEW_RECORDS:
        layout.table.file.note("Records with no death were taken as survivors. If they died, give --records deaths.")
        return "linked"
    problem = f"{records - deaths:,} of its {records:,} records have no death: they may be survivors, or undated deaths"
    raise InputError(layout.table.file.name, problem, "Say which with --records linked or --records deaths.")
