select 'The panel''s line' as series, x, $mean_y + $slope * (x - $mean_x) as y
from unnest([least($lowest_x, $anchor_rate), greatest($highest_x, $anchor_rate)]) as ends (x)
