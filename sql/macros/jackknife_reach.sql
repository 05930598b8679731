-- The standard errors that a 95% interval reaches either way, for a jackknife over so many clusters: Student's t, by
-- the Cornish-Fisher series. Null under four clusters, where the series fails.
-- parameters: cluster_count
case when cluster_count >= 4
    then 1.959964 + 2.372272 / (cluster_count - 1) + 2.822499 / power(cluster_count - 1, 2)
        + 2.555850 / power(cluster_count - 1, 3) + 1.589534 / power(cluster_count - 1, 4)
end
