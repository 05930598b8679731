-- A newer survey's rates for the same months as each five-year rate of an older survey of its place.
-- grain: newer survey, older survey, period and indicator
-- stored: whole
-- se: the jackknife standard error of the newer survey's rate
-- exposed: the unweighted children exposed in its thinnest age segment
-- older_rate: the older survey's rate
-- older_se: its standard error
-- older_exposed: its children exposed
select
    newer.source, newer.place, newer.period, newer.period_start, newer.period_end, newer.survey, newer.indicator,
    newer.rate, newer.se, newer.rate_low, newer.rate_high, newer.exposed, newer.flag,
    older_source, older_survey, older.rate as older_rate, older.se as older_se, older.exposed as older_exposed,
    months_back, clusters
from staging.survey_pairs as pair
join staging.window_rates('overlaps', null, null, null) as newer
    on newer.source = pair.source and newer.survey = pair.survey and newer.period_start = month_start(opens)
join survey.rates as older
    on older.source = older_source and older.survey = older_survey and older.period_start = newer.period_start
        and older.period_end = newer.period_end and older.indicator = newer.indicator
where older.dimension = 'total' and older.exposed >= 250 and newer.exposed >= 250
