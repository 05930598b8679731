-- Only where every rate of the two surveys' totals for the period may be shown.
select *
from staging.survey_overlaps
qualify not bool_or(is_small(rate * exposed / 1000)) over (partition by source, survey, period_start)
    and (older_source, older_survey, period_start, period_end) in (
        select (source, survey, period_start, period_end) from shown_survey_rates where dimension = 'total'
    )
