-- Infant deaths as loaded. Subtotals stand beside their parts, so sum bi.fact_deaths instead.
-- grain: source, place, sex, subgroup, period, age band, birth period and cause
-- stored: per source
with revised as (
    select source from raw.deaths group by source having count(distinct load_id) > 1
),
later_bands as (
    select * from raw.deaths where not sparse and source in (select source from revised)
),
compared as (
    select
        old.source, old.load_id, old.place, old.sex, old.subgroup, old.period, old.month_unknown, old.birth_period,
        old.cause,
        coalesce(old.age_from_days, -1) as from_days, coalesce(old.age_to_days, -1) as to_days,
        later.load_id as later_id,
        bool_or(later.age_from_days < old.age_to_days and later.age_to_days > old.age_from_days) as is_touched,
        bool_or(
            (later.age_from_days < old.age_from_days and later.age_to_days > old.age_from_days
                and later.age_to_days < old.age_to_days)
            or (later.age_from_days > old.age_from_days and later.age_from_days < old.age_to_days
                and later.age_to_days > old.age_to_days)
        ) as is_cut,
        sum(later.age_to_days - later.age_from_days) filter (
            where later.age_from_days >= old.age_from_days and later.age_to_days <= old.age_to_days
        ) >= old.age_to_days - old.age_from_days - 0.001
        and bool_or(later.age_from_days = old.age_from_days)
        and bool_or(later.age_to_days = old.age_to_days) as is_filled,
        min(later.age_from_days) = 0 and max(later.age_to_days) = 365 and count(*) > 1 as splits_first_year
    from later_bands as old
    join later_bands as later
        on later.source = old.source and later.place = old.place and later.sex = old.sex
            and later.subgroup = old.subgroup and later.period = old.period and later.month_unknown = old.month_unknown
            and later.birth_period = old.birth_period and later.cause = old.cause and later.load_id > old.load_id
    group by
        old.source, old.load_id, old.place, old.sex, old.subgroup, old.period, old.month_unknown,
        old.birth_period, old.cause, old.age_from_days, old.age_to_days, later.load_id
),
-- A later table replaces a band that it gives in finer parts, and the deaths of unknown age if it splits the whole
-- year. If it cuts across any band, it is another banding, and replaces every band that it touches.
replaced_bands as (
    select * from compared
    qualify is_filled or (from_days = -1 and splits_first_year) or (
        is_touched and bool_or(is_cut) over (
            partition by source, load_id, later_id, place, sex, subgroup, period, month_unknown, birth_period, cause
        )
    )
)
select
    source, place, sex, subgroup, period, period_start, period_end, month_unknown, age, age_from_days, age_to_days,
    birth_period, birth_start, birth_end, cause, sparse, deaths, flag, load_id
from raw.deaths as cell
where not exists (
        select 1
        from replaced_bands as gone
        where gone.source = cell.source and gone.load_id = cell.load_id and gone.place = cell.place
            and gone.sex = cell.sex and gone.subgroup = cell.subgroup and gone.period = cell.period
            and gone.month_unknown = cell.month_unknown and gone.birth_period = cell.birth_period
            and gone.cause = cell.cause
            and gone.from_days = coalesce(cell.age_from_days, -1) and gone.to_days = coalesce(cell.age_to_days, -1)
    )
    -- A later file of individual deaths replaces everything within its reach.
    and not exists (
        select 1
        from core.coverage as later
        where later.source = cell.source and later.place = cell.place and later.load_id > cell.load_id
            and cell.period_start >= later.deaths_from and cell.period_end <= later.deaths_to
            and (later.born_from is null or coalesce(cell.birth_end, cell.period_end) >= later.born_from)
            and (later.born_to is null or coalesce(cell.birth_start, cell.period_start) <= later.born_to)
            and coalesce(cell.age_to_days, 365) <= later.age_to_days
    )
qualify load_id = max(load_id) over (
    partition by source, place, sex, subgroup, period, month_unknown, birth_period, cause, age_from_days, age_to_days
)
