-- One definition is shown for a place, since two differ by a count. So do perinatal deaths that miss their parts' sum.
select still.* exclude (counts_table) replace (
    case when has_stillbirths_withheld is not true then stillbirths end as stillbirths,
    case when has_perinatal_withheld is null
        and coalesce(abs(perinatal_deaths - stillbirths - early_deaths) < 0.001, true)
        then perinatal_deaths end as perinatal_deaths
)
from (select *, table_of(source) as counts_table from staging.stillbirth_counts) as still
left join withheld_stillbirths using (counts_table, place, sex, subgroup, period)
left join (select source, place, sex, subgroup, period, early_deaths from rates.counts)
    using (source, place, sex, subgroup, period)
where preference = 1
