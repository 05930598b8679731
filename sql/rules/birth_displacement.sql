-- Births moved from the fifth year before a survey to the sixth, past the start of its questions on child health.
-- stored: per source
with fifth_and_sixth as (
    select
        source, years.place, survey, children, year(first_interview) - 5 as fifth_year,
        max(years.births) filter (where birth_year = year(first_interview) - 5) as fifth,
        max(years.births) filter (where birth_year = year(first_interview) - 6) as sixth,
        sum(sample_births) filter (where year(first_interview) - birth_year in (5, 6)) as sample
    from survey.births_by_year as years
    join survey.surveys using (source, survey)
    where children in ('living', 'dead')
    group by source, years.place, survey, children, first_interview
)
select
    source, place, 'total' as sex, 'all' as subgroup, cast(fifth_year as varchar) as period, 'warning' as severity,
    'In ' || survey || ', ' || whole_text(fifth) || ' ' || children || ' children were born in ' || fifth_year
    || ' against ' || whole_text(sixth)
    || ' the year before. Births may have been moved back to skip the health questions; '
    || 'where the dead are moved more, the latest rates are too low.' as message
from fifth_and_sixth
where fifth < 0.8 * sixth and share_z(fifth / (fifth + sixth), 0.48, sample / 1.5) < -3
