-- The months and years for which a source's individual deaths are complete and can be told apart, in parent places too.
-- grain: source, place, period and view
-- stored: per source
select source, place, period, period_start, period_end, is_cohort, age_to_days
from (select * from staging.covered_periods union all select * from staging.summed_periods) as covered
join staging.record_sources using (source)
where has_months or is_cohort or is_year(period)
