-- The words that put a dimension's categories in order, lowest first. A category takes the first line that it matches.
-- grain: line
-- line: the order in which the lines are tried
-- pattern: a regular expression, for the category in lower case
-- step: the category's place. Those on one step, or on none, are ordered by the first number in them
select dimension, line, pattern, step
from (
    values
        ('wealth', 1, 'poorest|lowest|first|mais pobre|más pobre|plus pauvre', 1),
        ('wealth', 2, 'richest|wealthiest|highest|fifth|mais rico|más rico|plus riche', 5),
        ('wealth', 3, 'poor|second|low', 2),
        ('wealth', 4, 'rich|fourth|high', 4),
        ('wealth', 5, 'middle|third|medium', 3),
        ('education', 6, '^(no|none|never|nenhuma|sem|sin|ninguna|aucune?)( |$)|illiterate|analfabet', 0),
        ('education', 7, 'doctor', 10),
        ('education', 8, 'master|postgraduate', 9),
        ('education', 9, 'associate', 7),
        ('education', 10, 'some college|superior incompleto', 6),
        ('education', 11, '(less than|some) high school|no diploma|lower secondary|fundamental ii', 3),
        ('education', 12, 'incomplete primary|primary incomplete|some primary', 1),
        ('education', 13, 'incomplete secondary|secondary incomplete|some secondary', 3),
        ('education', 14, 'post-secondary|more than (secondary|high school)', 5),
        ('education', 15, 'secondary|secundari|secondaire|high school|m[eé]dio|^medium', 4),
        ('education', 16, 'primary|primari|primaire|elementary|fundamental|8th grade|basic|^low', 2),
        ('education', 17, 'higher|tertiary|college|universit|bachelor|superior|supérieur|^high', 8),
        ('birth_order', 18, 'first', 1),
        ('birth_order', 19, 'second', 2),
        ('birth_order', 20, 'third', 3),
        ('birth_order', 21, 'fourth', 4),
        ('birth_order', 22, 'fifth', 5),
        ('birth_order', 23, 'sixth', 6),
        ('plurality', 24, 'single|[uú]nica', 1),
        ('plurality', 25, 'twin|dupla|multiple', 2),
        ('plurality', 26, 'tripl', 3),
        ('plurality', 27, 'quadr', 4),
        ('plurality', 28, 'quint', 5)
) as listed (dimension, line, pattern, step)
