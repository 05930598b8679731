-- Under 30% of the first week's deaths on the first day. England and Wales has had 43% or more in every year from 1921
-- to 2013.
-- stored: per source
with shares as (
    select *, first_day / first_week as share from staging.band_shares
    where first_week > 0 and infant > 0 and first_day is not null
)
select
    source, place, sex, subgroup, period, 'warning' as severity,
    'Only ' || whole_text(100 * share)
    || '% of the first week''s deaths fall on the first day, where complete registers have about 40% or more. '
    || 'If such deaths went unregistered, or were taken for stillbirths, the infant rate is at least '
    || tenths_text((0.4 * first_week - first_day) / 0.6) || ' per 1,000 too low.' as message
from shares
where share < 0.3 and share_z(share, 0.35, sample_deaths * first_week / infant) < -3.5
