select * from quality.scorecard
