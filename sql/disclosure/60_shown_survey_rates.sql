-- A dimension is withheld whole where any of its rates rests on few sample deaths.
select *
from survey.rates
qualify not bool_or(is_small(rate * exposed / 1000) or is_small(exposed))
    over (partition by source, survey, years_before, dimension)
