-- The year that a record's birth period lies in, or unknown.
-- parameters: birth_text
case when birth_text = 'unknown' then birth_text else left(birth_text, 4) end
