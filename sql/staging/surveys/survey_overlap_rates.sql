-- staging.survey_overlaps as more headline rates of the newer survey's source, so that the two surveys meet in
-- compare.sources. The latest survey stands for a source that has several.
-- grain: source, place, period and indicator
-- method: survey
-- denominator: null, as for any survey
select
    source, place, 'total' as sex, 'all' as subgroup, period, period_start, period_end, indicator, 'survey' as method,
    rate, rate_low, rate_high, cast(null as double) as deaths, cast(null as double) as denominator
from staging.survey_overlaps
left join (
    select source, place, period_start, period_end, indicator, true as is_listed
    from survey.rates
    where dimension = 'total'
) as own using (source, place, period_start, period_end, indicator)
where is_listed is null
qualify row_number() over (
    partition by source, place, period_start, period_end, indicator order by months_back desc, survey
) = 1
