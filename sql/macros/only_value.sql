-- An aggregate: the group's value if it has just one, otherwise null.
-- parameters: any_text
case when min(any_text) = max(any_text) then min(any_text) end
