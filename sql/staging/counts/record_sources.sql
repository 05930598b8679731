-- What a source's individual deaths tell apart. Only there can a cell with no deaths be taken for zero.
-- grain: source
-- stored: per source
-- has_sexes: whether its deaths have a sex
-- has_subgroups: whether its deaths have subgroups
-- has_months: whether its deaths have a month
-- neonatal_days: the age at which the neonatal period is taken to end
-- splits_week: whether no band spans 7 days
-- splits_month: whether no band spans the end of the neonatal period
select
    source,
    bool_or(sex in ('male', 'female')) as has_sexes,
    bool_or(subgroup <> 'all') as has_subgroups,
    bool_and(is_month(period) or month_unknown) as has_months,
    coalesce(max(age_to_days) filter (where age_from_days < 28 and age_to_days > 28 and age_to_days <= 31),
        28) as neonatal_days,
    count(*) filter (where age_from_days < 7 and age_to_days > 7) = 0 and count(age_from_days) > 0 as splits_week,
    count(*) filter (where age_from_days < 28 and age_to_days > 31) = 0 and count(age_from_days) > 0 as splits_month
from staging.all_deaths
where sparse
group by source
