-- How far one rate lies above another, as a normal deviate: from their counts where both have them, else from their
-- standard errors. Null where they have neither.
-- parameters: this_rate, this_deaths, this_births, this_se, that_rate, that_deaths, that_births, that_se
case
    when this_deaths + that_deaths = 0 then 0
    when this_deaths + that_deaths > 0 then share_z(
        this_deaths / (this_deaths + that_deaths), this_births / (this_births + that_births), this_deaths + that_deaths
    )
    else (this_rate - that_rate) / nullif(sqrt(this_se * this_se + that_se * that_se), 0)
end
