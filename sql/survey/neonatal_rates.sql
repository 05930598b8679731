-- Hill and Choi's cohort rates for births 2 to 59 months before the interview. The neonatal period is 28 days,
-- and the late neonatal rate is per 1,000 who survive the first week. Under 30 neonatal deaths, nothing is adjusted.
-- grain: source, survey, adjustment and indicator
-- stored: per source
-- adjustment: reported; adjusted (their equation on days 5 and 10); wide (on days 3 and 12); or exact
-- se: the jackknife standard error
-- rate_low: the rate less 2 standard errors
-- rate_high: the rate plus 2 standard errors
with replicates as (
    select source, survey, null as cluster, births, d3, d5, d7, d10, d12, d28, sample_deaths
    from staging.neonatal_totals
    union all
    select
        source, survey, cluster, total.births - one.births, total.d3 - one.d3, total.d5 - one.d5, total.d7 - one.d7,
        total.d10 - one.d10, total.d12 - one.d12, total.d28 - one.d28, total.sample_deaths
    from staging.neonatal_totals as total
    join staging.neonatal_clusters as one using (source, survey)
),
adjusted as (
    select
        source, survey, cluster, adjustment, births, d28,
        case adjustment
            when 'reported' then d7
            when 'adjusted' then early_deaths_adjusted(d5, d10)
            when 'wide' then early_deaths_wide(d3, d12)
            when 'exact' then early_deaths_exact(d5, d10)
        end as early
    from replicates
    cross join (values ('reported'), ('adjusted'), ('wide'), ('exact')) as four (adjustment)
    where adjustment = 'reported' or sample_deaths >= 30
),
rates as (
    select
        source, survey, cluster, adjustment, indicator,
        case indicator
            when 'enmr' then per_thousand(early, births)
            when 'lnmr' then per_thousand(d28 - early, births - early)
            when 'nmr' then per_thousand(d28, births)
        end as rate
    from adjusted
    cross join (values ('enmr'), ('lnmr'), ('nmr')) as three (indicator)
),
estimates as (
    select source, survey, adjustment, indicator, max(rate) filter (where cluster is null) as rate,
        jackknife_se(rate, cluster is null) as se
    from rates
    group by source, survey, adjustment, indicator
)
select
    source, place, 'total' as sex, 'all' as subgroup, period, period_start, period_end, survey, adjustment, indicator,
    rate, se,
    case when rate < 2 * se then 0 else rate - 2 * se end as rate_low, rate + 2 * se as rate_high,
    join_flags(
        join_flags(
            case when sample_deaths < 30 then 'not adjusted: fewer than 30 neonatal deaths' end,
            case when undated_deaths > 0.02 * d28 then 'too low: deaths in the first month with no day are left out' end
        ),
        flag
    ) as flag
from estimates
join staging.neonatal_totals using (source, survey)
join (select source, survey, flag from survey.surveys) as surveys using (source, survey)
