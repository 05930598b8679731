-- rebuilt: source, place
select * from quality.scorecard where place not in (select place from touched_places) or source in (select source from survey.surveys)
