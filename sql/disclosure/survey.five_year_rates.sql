-- As for survey.rates.
select *
from survey.five_year_rates
qualify not bool_or(is_small(rate * exposed / 1000) or is_small(exposed)) over (partition by source, survey, dimension)
