-- The pairs of a source's causes that share deaths, by their codes or their numbers in an outline.
-- Of two with the same codes, the first by name holds the other.
-- grain: source, cause and other cause
-- stored: per source
-- other_cause: the cause that holds it, or that it cuts across
-- is_inside: true where the other holds it
-- other_size: the number of codes that the other spans; for an outline, less the deeper it is
with pieces as (
    select source, cause, unnest(string_split(codes, ',')) as piece from staging.cause_labels where codes is not null
),
ranges as (
    select
        source, cause, icd10_first(piece) as first_code, icd10_last(piece) as last_code,
        sum(icd10_last(piece) - icd10_first(piece) + 1) over (partition by source, cause) as size
    from pieces
),
shared as (
    select
        own.source, own.cause, other.cause as other_cause, own.size, other.size as other_size,
        sum(least(own.last_code, other.last_code) - greatest(own.first_code, other.first_code) + 1) as in_common
    from ranges as own
    join ranges as other
        on other.source = own.source and other.first_code <= own.last_code and other.last_code >= own.first_code
    where other.size > own.size or (other.size = own.size and other.cause < own.cause)
    group by own.source, own.cause, other.cause, own.size, other.size
)
select source, cause, other_cause, in_common >= size as is_inside, cast(other_size as integer) as other_size from shared
union all
select own.source, own.cause, other.cause, true, -length(other.outline)
from staging.cause_labels as own
join staging.cause_labels as other on other.source = own.source and starts_with(own.outline, other.outline)
where own.outline <> other.outline and (own.codes is null or other.codes is null)
