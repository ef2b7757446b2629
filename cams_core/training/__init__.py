"""Fits the learned models of a configuration."""

from cams_core.runtime.checks import checked_claims
from cams_core.training.folds import train
from cams_core.training.logistic import Example, Logistic, Row, fitted_or, save, sigmoid

__all__ = ["Example", "Logistic", "Row", "checked_claims", "fitted_or", "save", "sigmoid", "train"]
