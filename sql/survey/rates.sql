-- The DHS Program's tables 8.1 to 8.3: three five-year periods, and ten years by every dimension that the file has.
-- The neonatal period is the first month, as in the Program's reports.
-- Size at birth is for the years that it was asked about, five at most.
-- grain: source, survey, years before it, dimension, category and indicator
-- stored: per source
-- years_before: the window, in completed years before the interview: 0-4, 5-9, 10-14 or 0-9
-- dimension: total, sex, residence, region, education, wealth, mother_age, birth_order, birth_interval, birth_size, or
--     a kept variable
-- rate: deaths per 1,000 live births; for cmr, per 1,000 who reach one year
-- se: the jackknife standard error
-- rate_low: the rate less 2 standard errors
-- rate_high: the rate plus 2 standard errors
-- exposed: the unweighted children exposed in the rate's thinnest age segment
-- flag: parentheses or suppressed by the Program's rule, with anything else to know. Do not publish a suppressed rate.
select *
from staging.window_rates('chapter', null, null, null)
where dimension <> 'birth_size' or indicator in ('nmr', 'pnmr', 'imr')
