-- It is shown only beside a rate that is. Its cases differ from one rate to the next by deaths, which can be few, so
-- they are given to the nearest hundred.
select * replace (cast(round(cases, -2) as bigint) as cases, round(weighted_cases, -2) as weighted_cases)
from staging.design_effects
