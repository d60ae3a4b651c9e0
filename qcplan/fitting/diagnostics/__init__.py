"""Whether to believe a fit: goodness of fit, probability plots and the ranking of families."""
