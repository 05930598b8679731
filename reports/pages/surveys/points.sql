-- Surveys are one collection, whatever their sources. Any other source is one if it has eight rates or more, for three
-- places or more.
with points as (
    select
        case when is_survey then 'all surveys' else source end as collection, source, place,
        coalesce(region, 'no region') as region, cast(floor(time) as integer) as year,
        years_text(period_start, period_end) as period, indicator, rate, deaths, denominator, is_survey
    from staging.trend_points
    where indicator in ('nmr', 'imr') and place = coalesce($place, place) and source = coalesce($source, source)
    qualify indicator = max(indicator) over (partition by collection)
)
select * from points
window own as (partition by collection)
qualify case
    when is_survey then count(*) over own > 1
    else count(distinct place) over own >= 3 and count(*) over own >= 8
end
order by not is_survey, collection, region, place, year, source
