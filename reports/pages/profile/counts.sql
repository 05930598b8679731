select source, place, period, births, infant_deaths, neonatal_deaths from rates.counts
where list_contains($places, place) and sex = 'total' and subgroup = 'all' and not is_month(period)
    and coalesce(births, infant_deaths, neonatal_deaths) is not null
qualify row_number() over (
    partition by place
    order by infant_deaths is null, neonatal_deaths is null, period is distinct from $period, period_end desc, source
) = 1
