-- The rows of a file of individual records are a count.
select * replace (cast(null as bigint) as rows_kept, cast(null as bigint) as rows_skipped) from core.loads
