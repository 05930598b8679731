-- Deaths by cause from tables and records alike. Where a source has both for a year, the records stand.
-- grain: source, place, sex, subgroup, period, indicator, method and cause
-- from_records: true where the causes hold all the deaths
select
    source, place, sex, subgroup, period, indicator, 'conventional' as method, cause, codes, parent, deaths, own_deaths,
    has_hidden, is_subtotal, is_detail, is_tangled, false as from_records, flag
from staging.table_causes
left join (
    select distinct source, place, 'total' as sex, 'all' as subgroup, period, indicator, true as has_records
    from staging.record_causes where method = 'conventional'
) as counted using (source, place, sex, subgroup, period, indicator)
where has_records is null
union all
select
    source, place, 'total', 'all', period, indicator, method, cause, codes, null, deaths, deaths, has_hidden, false,
    false, false, true, flag
from staging.record_causes
