"""Turn the doubt about a lifetime distribution into weighted probabilities of failure."""
