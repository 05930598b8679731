-- rates.weighted_births with a weight of your own, as in `from rates.weighted(0.12)`.
-- parameters: a
with previous as (
    select
        source, place, sex, subgroup, cast(year(period_start) + 1 as varchar) as period, births as previous_births,
        level_flag(subgroup, infant_deaths, neonatal_deaths, births) is not null as follows_implausible
    from rates.counts
    where is_year(counts.period) and births is not null
),
paired as (
    select
        *,
        case
            when a between 0 and 1 then a * previous_births + (1 - a) * births
            else error('The weight must lie between 0 and 1.')
        end as denominator
    from staging.indicator_counts
    join previous using (source, place, sex, subgroup, period)  -- A join, not lag(): years can be missing.
    where is_year(period)
)
select
    source, place, sex, subgroup, period, period_start, period_end, indicator,
    per_thousand(deaths, denominator) as rate, deaths, denominator,
    join_flags(
        join_flags(case when follows_implausible then 'uses the births of a year whose rate is implausible' end, flag),
        -- Few neonatal deaths are of children born the year before.
        case when indicator <> 'imr' then 'uses the weight meant for all infant deaths' end
    ) as flag
from paired
where denominator > 0
