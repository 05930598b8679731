-- Subgroups with no row for all, where the bi tables use only some of them or cannot tell whether they overlap.
-- stored: per source
with used as (
    select distinct source, place, whole_period, subgroup from staging.place_grains where subgroup <> 'all'
),
loaded as (
    select distinct
        source, place, case when is_month(period) then left(period, 4) else period end as whole_period, subgroup
    from rates.counts
    where subgroup <> 'all' and coalesce(births, infant_deaths) is not null
),
judged as (
    select
        source, place, count(distinct subgroup) as subgroups,
        min(case when used.subgroup is not null then subgroup end) as one_used,
        min(case when used.subgroup is null then subgroup end) as one_unused,
        bool_or(used.subgroup is not null and dimension = '' and not is_unknown and band_low is null) as is_unclear
    from loaded
    join (select distinct source, place, whole_period from used) as without_all using (source, place, whole_period)
    join staging.subgroup_labels using (source, subgroup)
    left join used using (source, place, whole_period, subgroup)
    group by source, place
)
select
    source, place, 'total' as sex, 'all' as subgroup, cast(null as varchar) as period, 'note' as severity,
    'There is no row for all subgroups together, and '
    || case
        when one_unused is not null then 'they seem to overlap. The bi tables count one set, with "' || one_used
            || '", and leave out the rest, such as "' || one_unused || '".'
        else 'it cannot be told whether they overlap. The bi tables count them all, so a sum may count some births twice.'
    end
    || ' Add rows whose subgroup is "all" to settle it.' as message
from judged
where one_unused is not null or (is_unclear and subgroups > 1)
