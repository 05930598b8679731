-- The ways in which a source's tables split their deaths. Where there is none, there is nothing to sum.
-- grain: source and split
-- stored: per source
-- split: sex, month, or birth for the period of birth
with found as (
    select distinct
        source, sex <> 'total' as by_sex, is_month(period) or month_unknown as by_month,
        birth_period <> 'all' or month_unknown as by_birth
    from staging.all_deaths
    where not sparse and cause = 'all'
)
select distinct source, split
from found
cross join (values ('sex'), ('month'), ('birth')) as three (split)
where case split when 'sex' then by_sex when 'month' then by_month else by_birth end
