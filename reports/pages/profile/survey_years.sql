-- A survey's single years, and its estimates from children ever born. The youngest mothers' are left out.
select
    source, place, period, year, null as years, indicator, 'Single years' as series, rate, rate_low, rate_high
from survey.annual_rates
where list_contains($places, place) and indicator = 'imr' and exposed >= 250
qualify dense_rank() over (partition by place order by survey desc, source) = 1
union all
select
    source, place, period, middle_year(reference_date, reference_date), null, 'imr', 'Indirect (West family)', imr,
    null, null
from survey.indirect
where list_contains($places, place) and sex = 'total' and subgroup = 'all' and family = 'west' and imr is not null
    and mother_age <> '15-19'
order by series desc, year
