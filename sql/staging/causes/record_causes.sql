-- Individual deaths by cause, for each indicator that their ages allow.
-- grain: source, place, year, method, indicator and cause
-- stored: per source
-- cause: the code as written; null where several codes are pooled, as in a suppressed copy
-- codes: the code's four characters, if it is of ICD-10
-- method: conventional for the deaths of the year; cohort for the deaths among its births
-- has_hidden: true where the sum lacks a count that is withheld
select
    source, place, period, case year_of when 'death' then 'conventional' else 'cohort' end as method, indicator,
    case when icd_revision is distinct from 0 then code end as cause,
    case when icd_revision in (0, 10) then icd10_code(code) end as codes,
    sum(deaths) as deaths, count(deaths) < count(*) as has_hidden, age_flag(indicator, neonatal_days, 0, 0) as flag
from core.deaths_by_cause
join (select * from core.breakdowns where dimension = 'cause') as years using (source, place, period, year_of)
cross join (select indicator from reference.indicators where age_to_days <= 365) as five
where stage_counts_in(indicator, stage) and records_give(indicator, age_to_days, splits_week, splits_month)
group by source, place, period, year_of, indicator, code, icd_revision, neonatal_days
