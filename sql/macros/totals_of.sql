-- The source that holds a source's parent places.
-- parameters: of_source
of_source || ': totals'
