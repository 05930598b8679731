-- An aggregate over the cuts of one count: whether the cut of the wanted coarseness has the sums of the coarsest.
-- parameters: wanted, of_coarseness, total, infant
abs(max(case when of_coarseness = wanted then total end) - max_by(total, of_coarseness)) < 0.5
and abs(max(case when of_coarseness = wanted then coalesce(infant, 0) end) - max_by(coalesce(infant, 0), of_coarseness))
    < 0.5
