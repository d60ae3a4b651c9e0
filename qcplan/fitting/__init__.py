"""Estimators that work for any family, with intervals and goodness of fit."""
