-- Each band that has other bands inside it, against those parts.
-- grain: source, place, sex, subgroup, period, birth period and age band
-- stored: per year
-- parts_deaths: the deaths of its largest parts; for the whole first year, those of unknown age too
-- gap_from_days: where the first stretch that its parts leave out begins; null if they fill it
-- gap_to_days: where the last such stretch ends
-- gap_deaths: the deaths between those two ages, by subtraction
with bands as (
    select
        *,
        sum(case when age_from_days is null then deaths else 0 end) over block as unknown_deaths,
        count(*) over block as bands
    from staging.table_cells
    where source in (select source from staging.tangled_sources)
    window block as (partition by source, place, sex, subgroup, period, birth_period)
    qualify bands > 1
),
parts as (
    select
        part.source, part.place, part.sex, part.subgroup, part.period, part.period_start, part.period_end,
        part.birth_period,
        whole.age_from_days, whole.age_to_days, whole.deaths,
        case when whole.age_to_days - whole.age_from_days = 365 then whole.unknown_deaths else 0 end as unknown_deaths,
        part.age_from_days as part_from, part.age_to_days as part_to, part.deaths as part_deaths
    from bands as part
    join bands as whole
        on whole.source = part.source and whole.place = part.place and whole.sex = part.sex
            and whole.subgroup = part.subgroup and whole.period = part.period and whole.birth_period = part.birth_period
            and whole.age_from_days <= part.age_from_days and whole.age_to_days >= part.age_to_days
            and whole.age_to_days - whole.age_from_days > part.age_to_days - part.age_from_days
    qualify row_number() over (
        partition by part.source, part.place, part.sex, part.subgroup, part.period, part.birth_period,
            part.age_from_days, part.age_to_days
        order by whole.age_to_days - whole.age_from_days
    ) = 1
),
neighbours as (
    select
        *,
        coalesce(lag(part_to) over siblings, age_from_days) as previous_to,
        coalesce(lead(part_from) over siblings, age_to_days) as next_from
    from parts
    window siblings as (partition by source, place, sex, subgroup, period, birth_period, age_from_days, age_to_days
        order by part_from)
),
gaps as (
    select
        *,
        min(case when previous_to < part_from then previous_to when part_to < next_from then part_to end)
            over siblings as gap_from_days,
        max(case when part_to < next_from then next_from when previous_to < part_from then part_from end)
            over siblings as gap_to_days
    from neighbours
    window siblings as (partition by source, place, sex, subgroup, period, birth_period, age_from_days, age_to_days)
)
select
    source, place, sex, subgroup, period, period_start, period_end, birth_period, age_from_days, age_to_days, deaths,
    sum(part_deaths) + unknown_deaths as parts_deaths,
    gap_from_days, gap_to_days,
    case when gap_from_days is not null then
        deaths - unknown_deaths
            - coalesce(sum(part_deaths) filter (where part_to <= gap_from_days or part_from >= gap_to_days), 0)
    end as gap_deaths
from gaps
group by
    source, place, sex, subgroup, period, period_start, period_end, birth_period, age_from_days, age_to_days, deaths,
    unknown_deaths, gap_from_days, gap_to_days
