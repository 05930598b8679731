-- Under half as many stillbirths as deaths in the first week; or, where those are not given, under a third as many as
-- neonatal deaths. England and Wales has had more stillbirths than first-week deaths in every year from 1927 to 2013.
-- stored: per source
with compared as (
    select
        source, place, period, stillbirths, coalesce(early_deaths, neonatal_deaths) as deaths,
        case when early_deaths is null then 1 / 3 else 0.5 end as least_ratio,
        case when early_deaths is null then 'neonatal deaths' else 'deaths in the first week' end as described
    from staging.stillbirth_counts
    join rates.counts using (source, place, sex, subgroup, period)
    where sex = 'total' and subgroup = 'all' and not is_month(period) and preference = 1
)
select
    source, place, 'total' as sex, 'all' as subgroup, period, 'warning' as severity,
    'There are ' || whole_text(stillbirths) || ' stillbirths to ' || whole_text(deaths) || ' ' || described
    || ', where complete registers have about as many or more. Stillbirths are probably missed, so the stillbirth and '
    || 'perinatal rates are too low.' as message
from compared
where deaths > 0
    and share_z(stillbirths / (stillbirths + deaths), least_ratio / (1 + least_ratio), stillbirths + deaths) < -3
