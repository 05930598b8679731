-- One rate for each source and place: the latest, or that of `only_period`, with the quartiles of all that have its
-- indicator. Series with no counts are left out where any has them. A null argument narrows nothing.
-- parameters: only_source, only_place, only_period
with foremost as (
    -- Where a place has counted these, they come first, so its other rates need not be worked out.
    select source, place, subgroup, sex, indicator, period, period_start, period_end, method, rate, rate_low, rate_high,
        deaths, flag
    from staging.period_rates
    where subgroup = 'all' and sex = 'total' and indicator = 'imr' and place = coalesce(only_place, place)
        and source = coalesce(only_source, source)
),
others as (
    select source, place from core.places
    where place = coalesce(only_place, place) and source = coalesce(only_source, source)
    except
    select source, place from foremost where deaths is not null
),
candidates as (
    select * from foremost
    union all
    select source, place, subgroup, sex, indicator, period, period_start, period_end, method, rate, rate_low, rate_high,
        deaths, flag
    from staging.period_rates as rates
    where not (subgroup = 'all' and sex = 'total' and indicator = 'imr')
        and exists (select 1 from others where others.source = rates.source and others.place = rates.place)
),
latest as (
    select
        source, place, subgroup, sex, indicator, period, method, rate, rate_low, rate_high, deaths, flag,
        count(*) over (partition by source, place, subgroup, sex, indicator) as figures
    from candidates
    join reference.methods using (method)
    where method <> 'survey'
    qualify row_number() over (
        partition by source, place
        order by deaths is null, subgroup <> 'all', sex <> 'total', indicator <> 'imr', indicator <> 'nmr', indicator,
            subgroup, sex, period is distinct from only_period, period_end desc, period_start desc, position
    ) = 1
),
kept as (
    select * from latest qualify deaths is not null or count(deaths) over () = 0
)
select
    *, quantile_disc(rate, 0.25) over alike as lower_quartile, median(rate) over alike as median_rate,
    quantile_disc(rate, 0.75) over alike as upper_quartile, percent_rank() over (alike order by rate) as percentile
from kept
window alike as (partition by indicator)
