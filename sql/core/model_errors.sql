-- Those of the user's own models that could not be built. The build fills it.
-- grain: broken model
-- stored: whole
-- file: the model's file
-- line: the line at fault, where it is known
-- message: what is wrong
select cast(null as varchar) as file, cast(null as integer) as line, cast(null as varchar) as message
from raw.build
where false
