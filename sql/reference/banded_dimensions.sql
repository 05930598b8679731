-- The dimensions whose categories are ranges of numbers.
-- grain: dimension
-- unit: the unit of from_value and to_value
-- lowest: bands that start here or lower leave next to no births below them
-- highest: bands that end here or higher leave next to no births above them
select dimension, unit, cast(lowest as double) as lowest, cast(highest as double) as highest
from (
    values ('birthweight', 'g', 250, 5500), ('gestation', 'weeks', 20, 44), ('mother_age', 'years', 15, 50)
) as listed (dimension, unit, lowest, highest)
