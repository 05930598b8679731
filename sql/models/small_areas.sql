-- The rates of small places with the chance taken out, and the places that truly stand apart. Counts are shrunk toward
-- the parent by gamma empirical Bayes, and a survey's regions by Fay and Herriot's model. It needs three places.
-- grain: source, place, subgroup, period and indicator
-- subgroup: all; for a survey, the region
-- span: as loaded; or last 3 or last 5, for the parent's latest years pooled
-- area: the place, or the survey's region
-- parent: the region whose places it is compared with, or all places for those of the whole source
-- deaths: the deaths counted; null for a survey
-- births: the live births; null for a survey
-- rate: the area's own rate, unsmoothed
-- expected_deaths: the deaths that the parent's rate would give
-- outlier: high or low where the rate lies outside the funnel; otherwise null
-- places: the areas that were fitted together
-- parent_rate: the rate of all those areas together; for a survey, its regions' typical rate
-- smoothed_rate: the best estimate of the area's true rate: its own, drawn toward the others' as far as it is uncertain
-- spread_percent: the standard deviation of the areas' true rates, in per cent of their mean
-- funnel_low: the rate under which an area of this size is an outlier
-- funnel_variance: the overdispersion that the funnel allows for, as the variance of the root of deaths over expected
--     deaths; for a survey, of ln(rate)
-- funnel_z: the z_score past which an area is an outlier; it rises with their number
-- z_score: the distance from the parent's rate in standard errors, overdispersion included
with areas as (
    select
        source, place, 'all' as subgroup, period, period_start, period_end, span, place as area, parent, indicator, method,
        deaths, births, per_thousand(deaths, births) as rate, smoothed_rate, smoothed_low, smoothed_high, places,
        parent_rate, spread_percent, funnel_low, funnel_high, funnel_variance, funnel_z, z_score, status, flag
    from staging.smoothed_places
    union all
    select
        source, place, subgroup, period, period_start, period_end, 'as loaded', category, place, indicator, 'survey',
        null, null, rate, smoothed_rate, smoothed_low, smoothed_high, places,
        parent_rate, spread_percent, funnel_low, funnel_high, funnel_variance, funnel_z, z_score, status, flag
    from staging.smoothed_regions
)
select
    source, place, 'total' as sex, subgroup, period, period_start, period_end, span, area, parent, indicator, method,
    deaths, births, rate, smoothed_rate, smoothed_low, smoothed_high,
    case when rate > funnel_high then 'high' when rate < funnel_low then 'low' end as outlier,
    places, parent_rate, parent_rate * births / 1000 as expected_deaths, spread_percent, funnel_low, funnel_high,
    funnel_variance, funnel_z, z_score, status, flag
from areas
