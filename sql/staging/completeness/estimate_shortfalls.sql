-- The comparisons in which a register is far below an estimate, with their words and the deaths that it lacks.
-- grain: source, place, indicator, period and other source
-- rate_name: infant, neonatal or under-five
-- other_name: the estimate's source, in words
-- missing_rate: the estimate less the registered rate
-- missing_rate_low: the same at the estimate's lower limit
-- missing_rate_high: the same at its upper limit
select
    source, place, period, time, indicator, rate, births, other_source, is_survey, other_rate, other_low, other_high,
    case indicator when 'imr' then 'infant' when 'nmr' then 'neonatal' else 'under-five' end as rate_name,
    case when is_survey then 'the survey in ' else 'the estimate in ' end || '"' || other_source || '"' as other_name,
    other_rate - rate as missing_rate, other_low - rate as missing_rate_low, other_high - rate as missing_rate_high
from staging.against_estimates
where is_far_below
