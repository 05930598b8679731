-- The years add up to the five-year periods, so a survey's are withheld together.
select *
from survey.annual_rates
qualify not bool_or(is_small(rate * exposed / 1000) or is_small(exposed)) over (partition by source, survey)
