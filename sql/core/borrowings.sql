-- The sources that take their births from another, as `firstyear borrow` set them.
-- grain: source that borrows
-- stored: per source
-- births_from: the source whose births it takes, for the places and years in which it has none of its own
select source, births_from from raw.borrowings
