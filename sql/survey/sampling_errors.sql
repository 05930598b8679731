-- The DHS Program's appendix B: survey.rates for the whole sample, by residence and by region, with the size of each
-- rate's sample and its design effect.
-- grain: source, survey, years before it, dimension, category and indicator
-- cases: the children behind the rate, unweighted (the Program's N)
-- weighted_cases: the same, weighted (WN)
-- design_effect: the standard error over that of a simple random sample (DEFT). Women with no children count
--     in it, so from a file of births it is a little off for a residence or a region.
-- relative_error: the standard error over the rate
select
    source, place, sex, subgroup, period, period_start, period_end, survey, years_before, dimension, category,
    indicator, rate, se, cases, weighted_cases, design_effect, se / nullif(rate, 0) as relative_error,
    rate_low, rate_high, flag
from survey.rates
join staging.design_effects using (source, survey, years_before, dimension, category, indicator)
