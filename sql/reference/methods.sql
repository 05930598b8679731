-- The ways of arriving at a rate.
-- grain: method
-- method: how the rate was arrived at; see reference.methods
-- name: the method's name in words
-- formula: what is divided by what
-- position: the order of preference, where one rate must stand for a source
select method, name, formula, position
from (
    values
        ('conventional', 'conventional', 'The period''s deaths over its births.', 1),
        ('cohort', 'cohort', 'The deaths under one year among the period''s births, over those births.', 2),
        ('lexis', 'Lexis', 'The year''s deaths, each over the births of the year in which the child was born.', 3),
        ('adjusted', 'adjusted', 'A month''s deaths per day, each over the births per day of the child''s birth month.',
            4),
        ('weighted_births', 'weighted births',
            'The year''s deaths over a weighted mean of its births and the year before''s.', 5),
        ('survey', 'survey', 'The DHS Program''s synthetic cohort life table, from birth histories.', 6),
        ('published', 'published', 'The publisher''s own figure.', 7),
        ('age_zero', 'age-zero death rate',
            'The year''s deaths over the mid-year population under one. Not an infant mortality rate.', 8)
) as listed (method, name, formula, position)
