-- The DHS Program's table C.4: weighted births by calendar year, to show births left out or moved between years.
-- The years are those of the survey's own calendar, in which the dates were asked.
-- grain: source, survey, year of birth and survival
-- stored: per source
-- birth_year: the year of birth, in that calendar
-- children: living, dead or all
-- sample_births: the births, unweighted
-- percent_complete: the percentage whose month and year of birth were both reported
-- sex_ratio: boys for 100 girls
-- year_ratio: the year's births as a percentage of the mean of the two years beside it; null next to the survey
with by_survival as (
    select
        source, place, survey, cast((birth_cmc - calendar_shift + 22799) // 12 as integer) as birth_year, alive,
        count(*) as sample_births,
        sum(weight) as births, sum(weight * cast(birth_date_complete as integer)) as complete,
        sum_or_zero(sex = 'male', weight) as boys, sum_or_zero(sex = 'female', weight) as girls
    from core.birth_histories
    join (select source, survey, calendar_shift from survey.surveys) as calendars using (source, survey)
    group by source, place, survey, (birth_cmc - calendar_shift + 22799) // 12, alive
),
by_year as (
    select
        source, place, survey, birth_year, children, sum(births) as births,
        cast(sum(sample_births) as bigint) as sample_births,
        100 * sum(complete) / nullif(sum(births), 0) as percent_complete,
        100 * sum(boys) / nullif(sum(girls), 0) as sex_ratio
    from by_survival
    cross join (values ('living'), ('dead'), ('all')) as three (children)
    where children = 'all' or alive = (children = 'living')
    group by source, place, survey, birth_year, children
)
select
    by_year.*,
    case when birth_year + 1 < year(month_start(month_code(first_interview) - calendar_shift)) then
        200 * by_year.births / nullif(
            sum(by_year.births) over (
                partition by source, survey, children order by birth_year range between 1 preceding and 1 following
            ) - by_year.births,
            0
        )
    end as year_ratio,
    calendar
from by_year
join survey.surveys using (source, survey)
