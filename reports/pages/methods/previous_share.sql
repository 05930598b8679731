select period, previous_share, basis from cohort.previous_year_share
where source = $source and place = $place and sex = $sex and subgroup = $subgroup
    and cast(year(period_start) - 1 as varchar) not in (
        select period from staging.lexis_breaks where source = $source and place = $place and subgroup = $subgroup
    )
order by period desc
limit 1
