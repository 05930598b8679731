select source, file, format, strftime(loaded_at, '%Y-%m-%d') as loaded, left(sha256, 12) as sha256
from core.loads
order by source, load_id
