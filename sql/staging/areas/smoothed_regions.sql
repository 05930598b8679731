-- The rows of models.small_areas that come from a survey's regions: Fay and Herriot's model of ln(rate).
-- grain: source, survey, region and indicator
-- stored: per source
-- places: the regions that were fitted together
-- parent_rate: the regions' typical rate
-- smoothed_rate: the best estimate of the region's true rate
-- smoothed_low: its lower 95% limit
-- smoothed_high: its upper limit
-- spread_percent: 100 times the standard deviation of the regions' true ln(rate)
-- funnel_low: the rate under which a region this precise is an outlier
-- funnel_high: the rate over which it is one
-- funnel_variance: the variance of the regions' true ln(rate)
-- funnel_z: the z_score past which a region is an outlier
-- z_score: the distance from the typical rate in standard errors
-- status: ok, or why there is no smoothed rate
with regions as (
    select
        *, case when rate > 0 and se > 0 then ln(rate) end as estimate,
        case when rate > 0 and se > 0 then power(se / rate, 2) end as own_variance
    from survey.rates
    where dimension = 'region' and years_before = '0-9'
),
priors as (
    select
        source, survey, indicator, cast(count(estimate) as integer) as places,
        fit_fay_herriot(list({'estimate': estimate, 'variance': own_variance})) as prior
    from regions
    group by source, survey, indicator
    having count(estimate) >= 3
),
weighed as (
    select
        *, prior.prior_variance / (prior.prior_variance + own_variance) as weight,
        -- The limits trust no variance that is too small to be told from none.
        1 - own_variance / (greatest(prior.prior_variance, prior.least_variance) + own_variance) as wider_weight,
        sqrt(prior.prior_variance + own_variance) as spread
    from regions
    join priors using (source, survey, indicator)
),
smoothed as (
    select
        *, weight * estimate + (1 - weight) * prior.mean as fitted,
        wider_weight * estimate + (1 - wider_weight) * prior.mean as centre,
        1.96 * sqrt(wider_weight * own_variance + power(1 - wider_weight, 2) * prior.mean_variance) as margin
    from weighed
)
select
    source, place, subgroup, category, period, period_start, period_end, indicator, rate, places,
    exp(prior.mean) as parent_rate, exp(fitted) as smoothed_rate, exp(least(fitted, centre - margin)) as smoothed_low,
    exp(greatest(fitted, centre + margin)) as smoothed_high, 100 * sqrt(prior.prior_variance) as spread_percent,
    exp(prior.mean - prior.funnel_z * spread) as funnel_low, exp(prior.mean + prior.funnel_z * spread) as funnel_high,
    prior.prior_variance as funnel_variance, prior.funnel_z, (estimate - prior.mean) / spread as z_score,
    case when estimate is null then 'no deaths in the sample, or no standard error' else 'ok' end as status,
    join_flags(flag, case when prior.prior_variance = 0
        then 'the regions differ no more than chance gives, so each takes their typical rate' end) as flag
from smoothed
