-- How far a year's conventional rate lies from its rate by each other formula.
-- grain: source, place, sex, subgroup, year, indicator and method
-- conventional_rate: the year's deaths per 1,000 of its births
-- gap_percent: how far the conventional rate lies above the rate, in per cent of it
select
    source, place, sex, subgroup, period, indicator, other.method, other.rate, other.flag,
    usual.rate as conventional_rate, 100 * (usual.rate / other.rate - 1) as gap_percent
from staging.conventional_estimates as usual
join staging.period_rates as other using (source, place, sex, subgroup, period, indicator)
where is_year(period) and other.rate > 0
    and other.method in ('lexis', 'weighted_births', 'adjusted', 'cohort')
