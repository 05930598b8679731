-- One rate for each source and place: the latest, or that of `only_period`, with the quartiles of all that have its
-- indicator. Series with no counts are left out where any has them. A null argument narrows nothing.
-- parameters: only_source, only_place, only_period
with latest as (
    select
        source, place, subgroup, sex, indicator, period, method, rate, rate_low, rate_high, deaths, flag,
        count(*) over (partition by source, place, subgroup, sex, indicator) as figures
    from staging.period_rates
    join reference.methods using (method)
    where method <> 'survey' and place = coalesce(only_place, place) and source = coalesce(only_source, source)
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
