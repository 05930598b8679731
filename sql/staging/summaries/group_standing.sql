-- Each group's infant rate beside its reference's, from registers and surveys alike, and for boys against girls.
-- grain: source, place, period, dimension, category and method
-- standing: higher or lower where the gap to the reference passes chance, allowing for the number of groups
with groups as (
    select
        source, place, period, period_end, dimension, category, from_value, to_value, position, is_finest, method, rate,
        rate_low, case when rate <= 1000 and rate_high > 1000 then 1000 else rate_high end as rate_high, deaths,
        denominator, unknown_share, flag
    from rates.by_group
    where sex = 'total' and indicator = 'imr' and rate is not null and category <> 'unknown'
    union all
    select
        source, place, period, period_end, dimension, category, null, null, position, true, 'survey', rate, rate_low,
        rate_high, null, null, null, flag
    from survey.rates
    left join core.survey_categories using (source, survey, dimension, category)
    where indicator = 'imr' and dimension not in ('total', 'sex') and exposed >= 250 and rate is not null
),
compared as (
    select
        source, place, period, groups.period_end, dimension, category, from_value, to_value,
        coalesce(gaps.position, groups.position) as position, coalesce(gaps.is_finest, groups.is_finest) as is_finest,
        method, groups.rate, rate_low, rate_high, deaths, denominator, unknown_share, groups.flag, reference,
        reference_rate, rate_ratio, ratio_low, ratio_high, excess_deaths,
        case
            when rate_ratio > 1 and ratio_low > 0 then 1.959964 * ln(rate_ratio) / nullif(ln(rate_ratio / ratio_low), 0)
            when rate_ratio > 0 and ratio_high > 0
                then 1.959964 * ln(rate_ratio) / nullif(ln(ratio_high / rate_ratio), 0)
        end as z_score,
        beyond_chance(greatest(1, count(*) over (partition by source, place, period, dimension, method) - 1)) as needed
    from groups
    left join (select * from compare.groups where sex = 'total' and indicator = 'imr') as gaps
        using (source, place, period, dimension, category, method)
)
select
    source, place, period, period_end, dimension, category, from_value, to_value, position, is_finest, method, rate,
    rate_low, rate_high, deaths, denominator, unknown_share, flag, reference, reference_rate, rate_ratio, ratio_low,
    ratio_high, excess_deaths,
    case when z_score > needed then 'higher' when z_score < -needed then 'lower' end as standing
from compared
