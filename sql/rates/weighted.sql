-- rates.weighted_births with a weight of your own, as in `from rates.weighted(0.12)`.
-- parameters: a
with paired as (
    select
        this.*,
        case
            when a between 0 and 1 then a * previous.births + (1 - a) * this.births
            else error('The weight must lie between 0 and 1.')
        end as denominator,
        level_flag(previous.subgroup, previous.infant_deaths, previous.neonatal_deaths, previous.births) is not null
            as follows_implausible
    from staging.indicator_counts as this
    join rates.counts as previous      -- a join, not lag(): years can be missing
        on previous.source = this.source and previous.place = this.place and previous.sex = this.sex
            and previous.subgroup = this.subgroup and year(previous.period_start) = year(this.period_start) - 1
    where is_year(this.period) and is_year(previous.period)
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
