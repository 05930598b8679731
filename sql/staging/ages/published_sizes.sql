-- The births behind published rates, so that a check on rates alone can allow for chance.
-- They are the source's own; else, with four years or more, cautiously what the rates' scatter from year to year
-- implies, up to 100,000; else 100,000. But a short table of many areas has small ones, and their size stays null.
-- grain: source, place, sex, subgroup and period
-- stored: per source
-- likely_births: the births, as stated, implied or assumed; null where they cannot be told
-- is_assumed: true where nothing in the source shows them
with steps as (
    select
        source, place, subgroup, period, rate, lag(rate) over by_year as previous_rate,
        case when sex = 'total' then 1 else 2 end as sexes
    from rates.published
    where is_year(period) and indicator not in ('cmr', 'u5mr')
    window by_year as (partition by source, place, sex, subgroup, indicator order by period)
),
-- By chance alone, a step's variance is 1,000 times the two rates' sum over the births.
scattered as (
    select
        source, place, subgroup,
        least(100000, 1000 * sum(sexes * (rate + previous_rate)) / nullif(sum(power(rate - previous_rate, 2)), 0)
            * count(distinct period) / (count(distinct period) + 6)) as implied_births
    from steps
    where previous_rate is not null
    group by source, place, subgroup
    having count(distinct period) >= 3
),
assumed as (
    select
        source, place,
        case when kind in ('country', 'aggregate') or count(*) over (partition by source) <= 5
            then 100000 end as assumed_births
    from core.places
)
select
    source, place, sex, subgroup, period,
    coalesce(births, coalesce(implied_births, assumed_births) / case when sex = 'total' then 1 else 2 end)
        as likely_births,
    coalesce(births, implied_births) is null as is_assumed
from (
    select source, place, sex, subgroup, period from rates.published
    union
    select source, place, sex, subgroup, period from staging.rate_bands
) as published
left join (select source, place, sex, subgroup, period, births from rates.counts) as born
    using (source, place, sex, subgroup, period)
left join scattered using (source, place, subgroup)
left join assumed using (source, place)
