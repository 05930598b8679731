-- rates.counts for the series of staging.cohort_series, with their numbers.
-- grain: source, series and period
select * from rates.counts join staging.cohort_series using (source, place, sex, subgroup)
