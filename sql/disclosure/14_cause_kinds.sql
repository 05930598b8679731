-- For the codes of each cell, the first of those that every list groups alike. Pooling them changes no list's sums.
-- standing_for: the codes that stand for the pool
with alike as (
    select
        codes,
        array_to_string(list_sort(list(list || ' ' || code || case when is_inside then '' else '?' end)), '|') as kind
    from staging.cause_members
    where codes <> ''
    group by codes
)
select codes, kind, min(codes) over (partition by kind) as standing_for from alike
