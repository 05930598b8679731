-- Messages quote counts. Even that a rule applies sets bounds on them, so within a year of a withheld count the rules
-- are run again on what is shown. Findings about the files, and about surveys, set none.
-- rebuilt: source, place, period, rule
select * replace ('The check ' || rule || ' applies. Its figures are withheld.' as message)
from quality.finding_details as finding
where rule in (select rule from core.load_findings) or rule in ('missing_counts', 'no_rate', 'cohort_incomplete')
    or source in (select source from survey.surveys)
    or not exists (
        select 1 from touched_places as touched
        where touched.place = finding.place and coalesce(
            try_cast(left(period, 4) as integer) <= last_year + 1
                and try_cast(case when is_month(period) then left(period, 4) else right(period, 4) end as integer)
                    >= first_year - 1,
            true
        )
    )
