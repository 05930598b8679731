-- The place of which this is another version: France for "France, civilian population". Any other name is unchanged.
-- parameters: place_name
regexp_replace(place_name, '(?i)(,| -|:)? [(]?((civilian|total|resident|de facto|de jure) population|civilians?|(excluding|excl[.]|without) .+)[)]?$', '')
