-- The boundaries that were loaded for maps. A report matches them to places by code or by name.
-- grain: source and shape
-- stored: per source
select source, shape, labels, geometry, load_id
from raw.shapes
qualify load_id = max(load_id) over (partition by source)
