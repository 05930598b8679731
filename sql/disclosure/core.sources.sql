select * replace (cast(null as bigint) as cells) from core.sources
