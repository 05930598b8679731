-- Which of a series' runs of years of one length to keep so that none overlaps: those that follow end to end from the
-- earliest, and those that touch neither neighbour. The arguments are first years, but for the length.
-- parameters: own_year, years_long, earliest_year, previous_year, next_year
(own_year - earliest_year) % years_long = 0
or (own_year - previous_year >= years_long and coalesce(next_year - own_year >= years_long, true))
