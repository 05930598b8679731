-- The name for what a place counts beyond its listed parts.
-- parameters: place_name
place_name || ' (remainder)'
