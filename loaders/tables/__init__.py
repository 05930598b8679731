"""Tables of counts and rates. `plain_table` reads any, by way of `steps`; publishers build theirs with `cells`."""
