-- Whether a place's name says that it holds all the others of its source.
-- parameters: place_name
place_name in ('World', 'Total', 'All', 'All countries', 'All regions', 'Grand total')
