select region, heaping_class, series from quality.heaping_classes order by region = 'all', region, heaping_class
