-- The deaths missing, with their limits, in words: as a number where the births are known, else per 1,000 of them.
-- parameters: missing, at_least, at_most, born
coalesce(
    'about ' || whole_text(missing * born / 1000) || ' deaths (' || whole_text(at_least * born / 1000) || ' to '
        || whole_text(at_most * born / 1000) || ')',
    'about ' || tenths_text(missing) || ' deaths per 1,000 births'
        || coalesce(' (' || tenths_text(at_least) || ' to ' || tenths_text(at_most) || ')', '')
)
