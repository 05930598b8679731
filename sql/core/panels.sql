-- The panels that were defined with `firstyear panel`.
-- grain: panel, place and run of years
-- stored: whole
-- panel: the panel's name
-- place: a member; null for every place of the source
-- anchor: the rate that the others are predicted from: 6-12 (months) or postneonatal
-- first_year: the first year of the run; null for all years
-- last_year: its last year
select panel, source, place, anchor, first_year, last_year from raw.panels
