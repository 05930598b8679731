-- The rows of models.small_areas that come from counts.
-- grain: source, place, period and indicator
-- stored: per source
-- places: the places that were fitted together
-- parent_rate: the rate of all those places together
-- smoothed_rate: the best estimate of the place's true rate: its own, drawn toward the others' as far as it is uncertain
-- smoothed_low: its lower 95% limit
-- smoothed_high: its upper limit
-- spread_percent: the standard deviation of the places' true rates, in per cent of their mean
-- funnel_low: the rate under which a place of this size is an outlier
-- funnel_high: the rate over which it is one
-- funnel_variance: the overdispersion that the funnel allows for, as the variance of the root of deaths over expected
--     deaths; for survey regions, of ln(rate)
-- funnel_z: the z_score past which a place is an outlier; it rises with the number of places
-- z_score: the distance from the parent's rate in standard errors, overdispersion included
-- status: ok, or why there is no smoothed rate
with counts as (
    select *, deaths > 0.6 * births and poisson_low(deaths) > 0.6 * births as is_impossible from staging.area_counts
),
-- The places that should have a count: those of which anything is known for the period, unless nobody was born.
listed as (
    select source, parent, period, count(*) as listed_places
    from rates.counts
    join staging.area_members using (source, place)
    where sex = 'total' and subgroup = 'all' and not is_month(period) and coalesce(births, 1) > 0
    group by source, parent, period
),
gathered as (
    select
        source, parent, indicator, period, cast(count(*) as integer) as places, sum(deaths) as all_deaths,
        case when min(span) = 'as loaded' then period else right(period, 4) end as listed_in,
        list({'deaths': deaths, 'births': births}) as areas
    from counts
    where not is_impossible
    group by source, parent, indicator, period
    having count(*) >= 3
),
priors as (
    select
        gathered.source, gathered.parent, indicator, gathered.period, places, fit_area_prior(areas) as prior,
        greatest(0, coalesce(listed_places - places, 0)) as absent, all_deaths
    from gathered
    left join listed on listed.source = gathered.source and listed.parent = gathered.parent and listed.period = listed_in
),
judged as (
    select
        *,
        case
            when is_impossible then 'impossible: too many deaths for the births'
            -- Were they withheld for being small, the rest would be no guide.
            when absent > places / 3 then 'over a quarter of the places have no count'
            when all_deaths = 0 then 'no deaths in any of the places'
            else 'ok'
        end as status
    from counts
    join priors using (source, parent, indicator, period)
    where is_shown
),
smoothed as (
    select
        *,
        case when status = 'ok' then smooth_area({
            'deaths': deaths, 'births': births, 'parent_rate': prior.parent_rate, 'prior_rate': prior.prior_rate,
            'prior_variance': prior.prior_variance, 'least_variance': prior.least_variance,
            'funnel_variance': prior.funnel_variance, 'funnel_z': prior.funnel_z
        }) end as fit
    from judged
)
select
    source, place, period, period_start, period_end, span, parent, indicator, method, deaths, births, places,
    case when status = 'ok' then prior.parent_rate end as parent_rate,
    fit.smoothed_rate, fit.smoothed_low, fit.smoothed_high,
    case when status = 'ok' then 100 * sqrt(prior.prior_variance) end as spread_percent, fit.funnel_low, fit.funnel_high,
    case when status = 'ok' then prior.funnel_variance end as funnel_variance,
    case when status = 'ok' then prior.funnel_z end as funnel_z, fit.z_score, status,
    case when status = 'ok' then join_flags(
        case when prior.prior_variance = 0
            then 'the places differ no more than chance gives, so each takes the rate of them all' end,
        case when absent > 0 then 'places without a usable count are left out of the parent''s rate' end
    ) end as flag
from smoothed
