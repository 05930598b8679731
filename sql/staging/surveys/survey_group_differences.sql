-- Each group's ten-year rates against those of the group with most births, with limits from a jackknife of the log of
-- their ratio. Groups can share clusters, so a cluster is left out of both at once.
-- grain: source, survey, dimension, category and indicator
-- position: the category's order, from the lowest
-- births: the group's weighted births in the ten years
-- reference: the group with most births
-- reference_rate: its rate
-- rate_ratio: the rate over the reference's
-- ratio_low: the ratio's lower 95% limit
-- ratio_high: its upper limit
-- difference: the rate less the reference's
-- difference_low: the difference's lower 95% limit
-- difference_high: its upper limit
-- excess_deaths: null, since a sample's weights do not give the population's births
with replicates as (
    select * from staging.survey_replicates('differences', null, null, null) where dimension <> 'total'
),
shifts as (
    select
        source, survey, dimension, category, indicator, one.cluster, whole.births, one.rate - whole.rate as shift,
        ln(nullif(one.rate, 0) / nullif(whole.rate, 0)) as log_shift
    from replicates as one
    join (select * from replicates where cluster is null) as whole
        using (source, survey, dimension, category, indicator)
    where one.cluster is not null
),
spreads as (
    select
        source, survey, dimension, category, indicator, count(*) as clusters, max(births) as births,
        sum_or_zero(true, shift * shift) as squares, sum_or_zero(true, log_shift * log_shift) as log_squares
    from shifts
    group by source, survey, dimension, category, indicator
),
referenced as (
    select source, survey, dimension, category as reference
    from replicates
    where cluster is null and indicator = 'nmr'
    qualify row_number() over (partition by source, survey, dimension order by round(births, 6) desc, category) = 1
),
shared as (
    select
        source, survey, dimension, this.category, indicator, count(*) as shared_clusters,
        sum(this.shift * other.shift) as products, sum(this.log_shift * other.log_shift) as log_products
    from shifts as this
    join shifts as other using (source, survey, dimension, indicator, cluster)
    join referenced using (source, survey, dimension)
    where other.category = reference
    group by source, survey, dimension, this.category, indicator
),
ordered as (
    select source, survey, dimension, category, position from core.survey_categories
    union all
    select source, survey, dimension, category, position
    from survey.surveys
    cross join (
        values
            ('sex', 'male', 1), ('sex', 'female', 2),
            ('mother_age', '<20', 1), ('mother_age', '20-29', 2), ('mother_age', '30-39', 3),
            ('mother_age', '40-49', 4),
            ('birth_order', '1', 1), ('birth_order', '2-3', 2), ('birth_order', '4-6', 3), ('birth_order', '7+', 4),
            ('birth_interval', '<2 years', 1), ('birth_interval', '2 years', 2), ('birth_interval', '3 years', 3),
            ('birth_interval', '4+ years', 4)
    ) as listed (dimension, category, position)
),
described as (
    select spreads.*, reference, position, place, subgroup, period, period_start, period_end, rate, se, exposed, flag
    from spreads
    join referenced using (source, survey, dimension)
    join (
        select source, survey, dimension, category, min(position) as position
        from ordered
        group by source, survey, dimension, category
    ) as positions using (source, survey, dimension, category)
    join survey.rates using (source, survey, dimension, category, indicator)
    where years_before = '0-9' and rate is not null
),
pairs as (
    select
        source, this.place, this.subgroup, this.period, this.period_start, this.period_end, survey, dimension,
        this.category, this.position, this.reference, indicator, this.births, this.rate, this.se,
        other.rate as reference_rate, this.rate / nullif(other.rate, 0) as rate_ratio,
        this.rate - other.rate as difference,
        sqrt(abs(this.squares + other.squares - 2 * coalesce(products, 0))) as spread,
        sqrt(abs(this.log_squares + other.log_squares - 2 * coalesce(log_products, 0))) as log_spread,
        case when this.category <> other.category and this.rate > 0 and other.rate > 0 then
            jackknife_reach(least(this.clusters, other.clusters))
                * sqrt(1 - 1 / (this.clusters + other.clusters - coalesce(shared_clusters, 0)))
        end as reach,
        case when other.exposed < this.exposed then other.flag else this.flag end as flag
    from described as this
    left join shared using (source, survey, dimension, category, indicator)
    join described as other using (source, survey, dimension, indicator)
    where other.category = other.reference
)
select
    source, place, 'total' as sex, subgroup, period, period_start, period_end, survey, dimension, category, position,
    reference, indicator, births, rate, se, reference_rate, rate_ratio,
    rate_ratio / exp(reach * log_spread) as ratio_low, rate_ratio * exp(reach * log_spread) as ratio_high,
    difference, difference - reach * spread as difference_low, difference + reach * spread as difference_high,
    cast(null as double) as excess_deaths,
    join_flags(
        flag,
        case when category <> reference and reach * log_spread is null then 'too few deaths or clusters for limits' end
    ) as flag
from pairs
