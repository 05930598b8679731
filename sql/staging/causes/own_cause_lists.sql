-- The user's lists of causes, from every load.
-- grain: load, list and code
-- stored: per source
-- list: the list's name
-- code: what the cause is known by in it
-- parent: the code of the subtotal that it is part of
select
    source, load_id, list_name as list, cause_code as code, cause, parent_code as parent, icd10, is_rankable, position
from raw.cause_lists
