-- The share of a year's infant deaths that were of children born the year before: what the weight a should be.
-- grain: source, place, sex, subgroup and year
-- previous_share: the share, from 0 to 1
-- basis: observed; allocated, where over a tenth of the deaths had their year of birth allocated; or estimated, where
--     a table's counts have fractions, so that its publisher estimated or adjusted them
select
    source, place, sex, subgroup, period,
    make_date(cast(period as integer), 1, 1) as period_start, make_date(cast(period as integer), 12, 31) as period_end,
    sum_or_zero(birth_year < cast(period as integer), infant_deaths) / sum(infant_deaths) as previous_share,
    sum(infant_deaths) as deaths, max(basis) as basis
from staging.triangles
group by source, place, sex, subgroup, period
having count(infant_deaths) = 2 and sum(infant_deaths) > 0
