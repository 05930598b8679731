-- The five rates for the last five years by every dimension, as DHS-8 and MICS print them. A MICS survey has MICS's
-- groups of the mother's age: <20, 20-34 and 35-49.
-- grain: source, survey, dimension, category and indicator
-- years_before: 0-4; for size at birth, the years that it was asked about
-- dimension: as in survey.rates
-- rate: deaths per 1,000 live births; for cmr, per 1,000 who reach one year
-- se: the jackknife standard error
-- rate_low: the rate less 2 standard errors
-- rate_high: the rate plus 2 standard errors
-- exposed: the unweighted children exposed in the rate's thinnest age segment
-- flag: as in survey.rates. Do not publish a suppressed rate.
select *
from staging.window_rates('five years', null, null, null)
where dimension <> 'birth_size' or indicator in ('nmr', 'pnmr', 'imr')
