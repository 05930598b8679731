-- Births per day in each month.
-- grain: source, series and month
-- birth_month: the first day of the month of birth
-- daily_births: the month's births over its days
select source, series, period_start as birth_month, births / days_in(period_start, period_end) as daily_births
from staging.series_counts
where is_month(period) and births is not null
