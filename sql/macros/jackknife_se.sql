-- An aggregate over one row a cluster: the jackknife standard error. Null unless every replicate has a value.
-- parameters: without_cluster, whole_sample
case
    when count(*) > 1 and count(without_cluster - whole_sample) = count(*)
        then sqrt((count(*) - 1) / count(*) * sum(power(without_cluster - whole_sample, 2)))
end
