-- The files that were loaded.
-- grain: load
-- stored: whole
-- load_id: the load's number; a later load replaces the cells that it shares with an earlier one of its source
-- file: the file's name
-- sha256: the file's SHA-256
-- format: the format that it was read as
-- options: the options that it was loaded with, as JSON
-- loaded_at: when it was loaded, in UTC
-- rows_kept: the file's rows that were used
-- rows_skipped: the file's rows that were left out
-- adds: true where its events come on top of those loaded before it
-- superseded_by: the later load of the same file that stands instead of this one, whole
select load_id, source, file, sha256, format, options, loaded_at, rows_kept, rows_skipped, adds, superseded_by
from raw.loads
