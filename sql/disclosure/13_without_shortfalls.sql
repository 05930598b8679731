-- A flag without the parts that tell whether, or by how much, parts miss their total.
-- parameters: flags
nullif(array_to_string(list_filter(
    string_split(flags, '; '), lambda part: not regexp_matches(part, 'have no |exceed their total|disagrees')
), '; '), '')
