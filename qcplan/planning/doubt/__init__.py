"""From what is not known about the lives to weighted probabilities of failure."""
