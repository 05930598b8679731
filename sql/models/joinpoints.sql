-- The years in which a place's trend changed: ln(rate) as straight segments that meet, weighted by deaths, with their
-- number chosen by the National Cancer Institute's weighted BIC. A series that cannot be fitted has one row, with its
-- status and no figure.
-- grain: source, place, indicator and segment
-- period: the years of the segment
-- joinpoints: the number of joinpoints in the whole series
-- basis: what is fitted: counts or rates
-- status: ok, or why there is no figure: too short, too thin, or not a series of single years
with segments as (
    select
        source, place, indicator, method, deaths, joinpoint_status, flag,
        coalesce(from_year, first_year) as from_year, coalesce(to_year, last_year) as to_year,
        annual_change_percent, change_low, change_high, p_value, from_rate, to_rate, turn_p_value, average_change_percent
    from staging.trend_spans
    left join staging.joinpoint_fits using (source, place, indicator)
    where span = 'all'
)
select
    source, place, 'total' as sex, 'all' as subgroup,
    years_text(make_date(from_year, 1, 1), make_date(to_year, 12, 31)) as period, indicator, method, from_year, to_year,
    annual_change_percent, change_low, change_high, p_value, from_rate, to_rate, turn_p_value,
    case when joinpoint_status = 'ok'
        then cast(count(*) over (partition by source, place, indicator) - 1 as integer) end as joinpoints,
    average_change_percent, case when deaths is null then 'rates' else 'counts' end as basis, joinpoint_status as status,
    join_flags(
        join_flags(flag, case when turn_p_value > 0.05 then 'the turn at its start could be chance' end),
        smoothed_flag(source in (select source from staging.modelled_sources))
    ) as flag
from segments
