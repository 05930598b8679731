-- What this database was built from. firstyear builds it again when either digest changes.
-- stored: whole
-- definitions: a digest of the models, aliases, panels and settings
-- loads: a digest of the list of loads
-- format_version: the version of the warehouse folder's format
select definitions, loads, format_version from raw.build
