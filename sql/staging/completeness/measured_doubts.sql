-- The doubts about a register that come with an estimate of the deaths that it lacks.
-- grain: source, place and line of evidence
-- evidence: estimates, fall, rise, panel, model, or model range for a share that a few complete registers have too
-- period: the years that the estimate is of
-- periods: the periods among them that are short
-- seen: what was seen, as the start of a sentence
-- births: the births of those periods; null where there are only rates
-- registered_rate: their rate as registered
-- missing_rate: the deaths that they lack, per 1,000 births
-- missing_rate_low: its lower limit
-- missing_rate_high: its upper limit
with below_estimates as (
    select
        source, place, indicator, other_source, rate_name, other_name, count(*) as periods,
        span_of_periods(period) as years, sum_or_zero(true, births) as all_births,
        mean_by_births(rate, births) as registered_rate, mean_by_births(missing_rate, births) as lacking,
        mean_by_births(missing_rate_low, births) as lacking_low, mean_by_births(missing_rate_high, births) as lacking_high
    from staging.estimate_shortfalls
    group by source, place, indicator, other_source, rate_name, other_name
),
below_model as (
    select
        source, place, count(*) as periods, span_of_periods(period) as years, min(early_age) as age,
        bool_or(severity = 'warning') as is_beyond_all, sum_or_zero(true, births) as all_births,
        mean_by_births(imr, births) as registered_rate, mean_by_births(expected_rate - early_rate, births) as lacking,
        mean_by_births(expected_low - early_rate, births) as lacking_low,
        mean_by_births(expected_high - early_rate, births) as lacking_high
    from staging.pattern_shortfalls
    where severity is not null
    group by source, place
)
select
    source, place, 'estimates' as evidence, years as period, periods,
    'The ' || rate_name || ' rate is only ' || whole_text(100 * registered_rate / (registered_rate + lacking)) || '% of '
    || other_name || ' ' || periods_text(periods, years) as seen,
    all_births as births, registered_rate, lacking as missing_rate, lacking_low as missing_rate_low,
    lacking_high as missing_rate_high
from below_estimates
-- One estimate and one indicator for all the years, so that they add up: the infant rate, unless another shows far more.
qualify row_number() over (
    partition by source, place
    order by periods * case when indicator = 'imr' then 2 else 1 end desc, lacking_low is null, indicator, other_source
) = 1
union all
select
    source, place, case when is_fall then 'fall' else 'rise' end, short_period, 1,
    'Deaths in the first ' || early_age || case when is_fall then ' fell' else ' rose' end || ' abruptly in '
    || cast(in_year as varchar) || ', from ' || tenths_text(rate_before) || ' to ' || tenths_text(rate_after)
    || ' per 1,000 births, and later deaths did not',
    births, registered_rate, missing_rate, missing_rate_low, missing_rate_high
from staging.early_breaks
qualify row_number() over (partition by source, place, is_fall order by in_year desc) = 1
union all
select
    source, place, 'panel', period, 1,
    case sex when 'male' then 'Boys'' deaths' when 'female' then 'Girls'' deaths' else 'Deaths' end || ' at ' || age
    || ' in ' || period || ' are only ' || whole_text(100 * registered_rate / expected_rate) || '% of what '
    || case when panel = 'dellaportas' then 'Dellaportas''s panel of 16 countries' else panel_name end || ' expects',
    births, imr, expected_rate - registered_rate, expected_low - registered_rate, expected_high - registered_rate
from staging.panel_shortfalls
where severity = 'warning' and subgroup = 'all'
qualify row_number() over (
    partition by source, place order by sex desc, expected_rate - registered_rate desc, period, age_from_days, panel
) = 1
union all
select
    source, place, case when is_beyond_all then 'model' else 'model range' end, years, periods,
    'The first ' || age || ' has a smaller share of the infant deaths than in '
    || case when is_beyond_all then 'any of the populations' else '39 in 40 of the populations' end
    || ' behind the log-quadratic model, ' || periods_text(periods, years),
    all_births, registered_rate, case when lacking > 0 then lacking end,
    case when lacking_low < 0 then 0 else lacking_low end, lacking_high
from below_model
