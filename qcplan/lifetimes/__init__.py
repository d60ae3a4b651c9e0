"""What a distribution and a censored sample are, and how families are found."""
