-- Heaping of deaths on 12 months, which moves them out of infancy. It uses the age as reported, over whole histories.
-- grain: source and survey
-- stored: per source
-- heaping_index: weighted deaths reported at 12 months over the mean of months 10 to 14
-- imputed_12_months: unweighted deaths whose imputed age is 12 months
-- reported_one_year: those of them that were reported as "1 year", which may lie anywhere in the second year
-- excess_share: the excess at 12 months over its four neighbours' mean, as a share of infant deaths
-- z_score: the excess over a fifth of months 10 to 14, in standard errors, allowing a design effect of 1.5
with counted as (
    select
        source, place, survey,
        sum_or_zero(reported_age_unit = 'months' and reported_age = 12, weight) as at_12,
        sum_or_zero(reported_age_unit = 'months' and reported_age between 10 and 14, weight) as around_12,
        count(*) filter (where reported_age_unit = 'months' and reported_age between 10 and 14) as sample_around_12,
        sum_or_zero(age_at_death_months < 12, weight) as infant_deaths,
        count(*) filter (where age_at_death_months = 12) as imputed_12_months,
        count(*) filter (where age_at_death_months = 12 and reported_age_unit = 'years') as reported_one_year
    from core.birth_histories
    where not alive
    group by source, place, survey
)
select
    source, place, survey, 5 * at_12 / around_12 as heaping_index, imputed_12_months, reported_one_year,
    (at_12 - (around_12 - at_12) / 4) / nullif(infant_deaths, 0) as excess_share,
    (5 * at_12 / around_12 - 1) / 2 * sqrt(sample_around_12 / 1.5) as z_score
from counted
where around_12 > 0
