-- The settings in force. `firstyear set` changes them.
-- stored: whole
-- previous_share: the weight a: the share of a year's infant deaths taken to be of children born the year before
select previous_share from raw.settings
