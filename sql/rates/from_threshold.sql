-- Rates among the births of at least a weight or a gestation, for comparing countries that register the smallest
-- babies in different ways. The cut applies to births as to deaths, and the unknown are left out.
-- grain: source, place, sex, period, threshold, indicator and method
-- subgroup: always all
-- threshold: 500 g, 1000 g, 22 weeks, 24 weeks or 28 weeks
-- method: conventional or cohort
-- deaths: the deaths from the threshold up
-- denominator: the live births from the threshold up, and the stillbirths too for stillbirth and perinatal
-- rate: deaths per 1,000 of the denominator
-- rate_low: the lower 95% limit, by Byar's approximation
-- rate_high: the upper limit
-- unknown_share: the share of all the deaths, from 0 to 1, that were left out as unknown
with cuts as (
    select dimension, cut, highest, cast(cut as varchar) || ' ' || unit as threshold
    from (
        values ('birthweight', 500), ('birthweight', 1000), ('gestation', 22), ('gestation', 24), ('gestation', 28)
    ) as listed (dimension, cut)
    join reference.banded_dimensions using (dimension)
),
summed as (
    select
        source, place, sex, period, dimension, threshold, indicator, method,
        sum_or_zero(to_value > cut, deaths) as deaths, sum_or_zero(to_value > cut, denominator) as denominator,
        count(births) = 0 as lacks_births, max(all_live_births) as all_live_births, max(unknown_share) as unknown_share,
        max(dimension_flag) as flag
    from staging.group_rates
    join cuts using (dimension)
    -- Stillbirths that count from 24 weeks give no rate from 22.
    where is_finest and from_value is not null and not coalesce(
        is_of_total_births(indicator) and right(definition, 1) = right(threshold, 1)
            and try_cast(regexp_extract(definition, '^([0-9]+) (g|weeks)$', 1) as double) > cut,
        false
    )
    group by source, place, sex, period, dimension, threshold, indicator, method, cut, highest
    having not bool_or(from_value < cut and to_value > cut) and (
        bool_and(holds_all_deaths and holds_all_births)
        or (max(to_value) >= highest and sum(to_value - from_value) filter (where to_value > cut) = max(to_value) - cut)
    )
),
divided as (
    select
        *,
        lacks_births and indicator = 'stillbirth' as is_over_all,
        case when lacks_births and indicator = 'stillbirth' then all_live_births + deaths else denominator end
            as exposed
    from summed
)
select
    source, place, sex, 'all' as subgroup, period, first_day_of(period) as period_start,
    last_day_of(period) as period_end, dimension, threshold, indicator, method, deaths, exposed as denominator,
    per_thousand(deaths, exposed) as rate, per_thousand(poisson_low(deaths), exposed) as rate_low,
    per_thousand(poisson_high(deaths), exposed) as rate_high, unknown_share,
    nullif(concat_ws(
        '; ', count_flag(deaths, exposed),
        case when is_over_all then 'approximate: over all live births, as the source does not split them' end, flag
    ), '') as flag
from divided
where deaths is not null and exposed > 0
