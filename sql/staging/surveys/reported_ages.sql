-- Weighted deaths by the age as it was reported, for births in the four five-year periods before the survey and in all
-- four.
-- grain: source, survey, years before it, and reported age
-- stored: per source
-- years_before: when the child was born, in completed years before the interview
with deaths as (
    select
        source, place, survey, (interview_cmc - birth_cmc) // 60 as block, reported_age_unit, reported_age,
        age_at_death_months, weight
    from core.birth_histories
    where not alive and interview_cmc - birth_cmc < 240
),
windows as (
    select * from (values ('0-4', 0, 0), ('5-9', 1, 1), ('10-14', 2, 2), ('15-19', 3, 3),
        ('0-19', 0, 3)) as listed (years_before, first_block, last_block)
)
select source, place, survey, years_before, reported_age_unit, reported_age, sum(weight) as deaths
from deaths
join windows on block between first_block and last_block
group by source, place, survey, years_before, reported_age_unit, reported_age
