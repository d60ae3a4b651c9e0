"""How sure an estimate is: profile intervals, posteriors and priors."""
