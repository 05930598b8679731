-- A published rate times the births gives the deaths, whichever source published it.
select published.*
from core.published_rates as published
left join (select place, family, min(detail) as detail from period_detail group by all) as allowed
    on allowed.place = published.place and family = family_of(sex, subgroup, period)
where coalesce(detail, 4) >= case when indicator in ('imr', 'cmr', 'u5mr') then 1
    else coalesce(for_indicator(indicator, 3, 3, 2, 2, 1), 4) end
