-- rebuilt: source, place
select * from quality.scorecard where place not in (from touched_places) or source in (select source from survey.surveys)
