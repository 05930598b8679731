-- The cases and the design effect of each rate of appendix B, by the DHS Program's method.
-- A rate's cases are the children who reach its first age in the window by their date of birth, or who die at its ages
-- in the window. The design effect is that of the deaths as a share of the cases: its linearised error under clusters
-- and strata, over its error in a simple random sample of women.
-- Without strata, each region's urban and rural parts stand for them. Without mothers, each birth stands alone.
-- grain: source, survey, years before it, dimension, category and indicator
-- years_before: the window, in completed years before the interview
-- cases: the children, unweighted
-- weighted_cases: the children, weighted
-- design_effect: the ratio of the two standard errors
with sampled as (
    select
        source, survey, birth_id, coalesce(mother_id, -birth_id) as mother_id,
        coalesce(cast(stratum as varchar), concat_ws(': ', survey_region, residence)) as stratum
    from core.birth_histories
    left join core.birth_mothers using (source, survey, birth_id)
),
children as (
    select
        source, survey, opens, closes, dimension, category, indicator, cluster, mother_id, stratum, weight,
        first_age >= since_start and first_age < until_end as reaches_age,
        coalesce(died_at >= greatest(first_age, since_start) and died_at < least(end_age, until_end), false) as dies
    from staging.windowed_births('appendix', null, null, null)
    join sampled using (source, survey, birth_id)
    cross join (values ('nmr', 0, 1), ('pnmr', 1, 12), ('imr', 0, 12), ('cmr', 12, 60), ('u5mr', 0, 60))
        as five (indicator, first_age, end_age)
),
mothers as (
    select
        source, survey, opens, closes, dimension, category, indicator, cluster, min(stratum) as stratum,
        max(weight) as weight, count(*) filter (where dies) as died, count(*) filter (where dies or reaches_age) as had
    from children
    group by source, survey, opens, closes, dimension, category, indicator, cluster, mother_id
),
totals as (
    select
        source, survey, opens, closes, dimension, category, indicator,
        cast(sum(had) as bigint) as cases, sum(weight * had) as weighted_cases,
        sum(weight * died) / nullif(sum(weight * had), 0) as share, count(*) as women, avg(weight) as mothers_weight
    from mothers
    group by source, survey, opens, closes, dimension, category, indicator
),
clusters as (
    select
        source, survey, opens, closes, dimension, category, indicator, min(stratum) as stratum,
        sum(weight * (died - share * had)) as residual, sum(weight * power(died - share * had, 2)) as squares
    from mothers
    join totals using (source, survey, opens, closes, dimension, category, indicator)
    group by source, survey, opens, closes, dimension, category, indicator, cluster
),
strata as (
    select
        source, survey, opens, closes, dimension, category, indicator, count(*) as clusters, sum(squares) as squares,
        case when count(*) > 1 then count(*) * var_samp(residual) else sum(residual * residual) end as variance
    from clusters
    group by source, survey, opens, closes, dimension, category, indicator, stratum
),
variances as (
    select
        source, survey, opens, closes, dimension, category, indicator,
        case when sum(clusters) > 1 then sum(variance) / nullif(sum(squares), 0) end as relative_variance
    from strata
    group by source, survey, opens, closes, dimension, category, indicator
)
select
    source, survey, window_text(opens, closes) as years_before, dimension, category, indicator, cases, weighted_cases,
    sqrt(relative_variance * (women - 1) / women / coalesce(mean_weight, mothers_weight)) as design_effect
from totals
join variances using (source, survey, opens, closes, dimension, category, indicator)
left join staging.survey_groups using (source, survey, dimension, category)
