-- Each group's rate against that of the group with most births, and the slope of the rates across ordered groups.
-- The groups differ in much else, so none of this is an effect of the dimension.
-- grain: source, place, sex, period, dimension, category, indicator and method
-- subgroup: the group's label
-- position: the order in which to show the category
-- is_finest: true for the groups that never overlap within their dimension
-- reference: the category that it is set against. The reference has a row too
-- method: conventional, cohort, survey, or published where the source has no counts
-- rate: the group's rate, per 1,000
-- reference_rate: the reference's
-- rate_ratio: rate over reference_rate
-- ratio_low: the ratio's lower 95% limit
-- ratio_high: its upper limit
-- difference: rate less reference_rate
-- difference_low: the difference's lower 95% limit
-- difference_high: its upper limit
-- excess_deaths: the group's deaths beyond those that it would have at the reference's rate
-- slope_index: the slope index of inequality: the fitted rate at the top of the order (richest, most schooled, oldest,
--   heaviest) less that at the bottom, per 1,000. The same on each row of the dimension; null where it has no order
-- slope_low: the slope index's lower 95% limit
-- slope_high: its upper limit
with differences as (
    select * from staging.group_differences
    union all
    select
        source, place, sex, subgroup, period, period_start, period_end, dimension, category, position,
        births is not null, reference, indicator, 'survey', births, rate, se, reference_rate, rate_ratio, ratio_low,
        ratio_high, difference, difference_low, difference_high, excess_deaths, flag
    from staging.survey_group_differences
),
ordered as (
    select
        differences.*, case when method = 'survey' then position else step end as step,
        case when is_finest then births / sum(case when is_finest then births end) over same_dimension end as share
    from differences
    left join (select source, dimension, category, step from staging.category_positions) as steps
        using (source, dimension, category)
    window same_dimension as (partition by source, place, sex, period, dimension, indicator, method)
),
-- A group's rank is the share of the births below its middle. The mean rank is a half.
ranked as (
    select
        *,
        sum(share) over (
            partition by source, place, sex, period, dimension, indicator, method order by step, category
            rows between unbounded preceding and current row
        ) - share / 2 - 0.5 as distance,
        count(share) over (partition by source, place, sex, period, dimension, indicator, method, step) as on_step
    from ordered
),
fitted as (
    select
        *,
        case
            when (dimension in ('wealth', 'education', 'mother_age', 'birth_order', 'birthweight', 'gestation')
                    or regexp_matches(lower(dimension), 'imd|depriv|quartile|quintile|decile|income|previous child'))
                and bool_and(share is null or (step is not null and on_step = 1 and se is not null)) over same_dimension
                then nullif(sum(share * distance * distance) over same_dimension, 0)
        end as spread,
        sum(share * distance * rate) over same_dimension as covariance,
        1.959964 * sqrt(sum(power(share * distance * se, 2)) over same_dimension) as margin
    from ranked
    window same_dimension as (partition by source, place, sex, period, dimension, indicator, method)
)
select
    source, place, sex, subgroup, period, period_start, period_end, dimension, category, position, is_finest, reference,
    indicator, method, rate, reference_rate, rate_ratio, ratio_low, ratio_high, difference, difference_low,
    difference_high, excess_deaths, covariance / spread as slope_index, (covariance - margin) / spread as slope_low,
    (covariance + margin) / spread as slope_high, flag
from fitted
