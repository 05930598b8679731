-- Births moved from the fifth year before a survey to the sixth, past the start of its questions on child health.
-- stored: per source
with surveys as (
    select
        source, survey, year(first_interview) - 5 as gregorian_year,
        year(month_start(month_code(first_interview) - calendar_shift)) - 5 as fifth_year
    from survey.surveys
),
fifth_and_sixth as (
    select
        source, place, survey, children, calendar, fifth_year, gregorian_year,
        max(births) filter (where birth_year = fifth_year) as fifth,
        max(births) filter (where birth_year = fifth_year - 1) as sixth,
        sum(sample_births) filter (where fifth_year - birth_year in (0, 1)) as sample
    from survey.births_by_year
    join surveys using (source, survey)
    where children in ('living', 'dead')
    group by source, place, survey, children, calendar, fifth_year, gregorian_year
)
select
    source, place, 'total' as sex, 'all' as subgroup, cast(gregorian_year as varchar) as period,
    'warning' as severity,
    'In ' || survey || ', ' || whole_text(fifth) || ' ' || children || ' children were born in ' || fifth_year
    || case when calendar = 'gregorian' then '' else ' of the survey''s calendar' end
    || ' against ' || whole_text(sixth)
    || ' the year before. Births may have been moved back to skip the health questions; '
    || 'where the dead are moved more, the latest rates are too low.' as message
from fifth_and_sixth
where fifth < 0.8 * sixth and share_z(fifth / (fifth + sixth), 0.48, sample / 1.5) < -3
