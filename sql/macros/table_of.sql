-- The table of counts that a source belongs to. `NAME: totals` holds the places of NAME, so the two are one.
-- parameters: of_source
regexp_replace(of_source, ': totals$', '')
