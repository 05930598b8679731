-- Messages quote counts. Even that a rule applies sets bounds on them, so where a place has withheld counts, the rules
-- are run again on what is shown.
-- rebuilt: source, place, rule
select * replace ('The check ' || rule || ' applies. Its figures are withheld.' as message)
from quality.finding_details
where place is null or place not in (from touched_places) or rule in (select rule from core.load_findings)
    or rule in ('missing_counts', 'no_rate') or source in (select source from survey.surveys)
