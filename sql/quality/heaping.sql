-- Heaping of deaths on day 7, which moves them out of the first week, and Hill and Choi's adjustment for it.
-- A survey's deaths are weighted, and are of births 2 to 59 months before the interview.
-- grain: source, place, sex, subgroup, period and survey
-- stored: per source
-- heaping_index: deaths on day 7 over the mean of days 5 to 9; about 1 where there is no heaping
-- heaping_class: under 0.5, 0.5-1.5, 1.5-2.5, 2.5-3.5 or 3.5 and over
-- early_deaths_reported: deaths under 7 days, as reported
-- early_deaths_adjusted: the same by the equation on days 5 and 10; null under 30 neonatal deaths
-- early_deaths_wide: the same by the equation on days 3 and 12
-- early_deaths_exact: the same by the exact form
-- z_score: day 7's excess over a fifth of days 5 to 9, in standard errors; a survey's allows a design effect of 1.5
with indexed as (
    select *, 5 * (d8 - d7) / nullif(d10 - d5, 0) as heaping_index from staging.first_days
)
select
    source, place, sex, subgroup, period, period_start, period_end, survey, heaping_index,
    case
        when heaping_index < 0.5 then 'under 0.5'
        when heaping_index < 1.5 then '0.5-1.5'
        when heaping_index < 2.5 then '1.5-2.5'
        when heaping_index < 3.5 then '2.5-3.5'
        when heaping_index >= 3.5 then '3.5 and over'
    end as heaping_class,
    d7 as early_deaths_reported,
    case when sample_deaths >= 30 then early_deaths_adjusted(d5, d10) end as early_deaths_adjusted,
    case when sample_deaths >= 30 then early_deaths_wide(d3, d12) end as early_deaths_wide,
    case when sample_deaths >= 30 then early_deaths_exact(d5, d10) end as early_deaths_exact,
    births,
    (heaping_index - 1) / 2 * sqrt(sample_days_5_to_9 / case when survey is null then 1 else 1.5 end) as z_score,
    case
        when sample_deaths < 30 then 'not adjusted: fewer than 30 neonatal deaths'
        when heaping_index is null then 'no index: no deaths on days 5 to 9'
    end as flag
from indexed
