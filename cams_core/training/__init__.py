"""Fits the learned models of a configuration."""

from cams_core.runtime.checks import checked_claims
from cams_core.training.folds import train

__all__ = ["checked_claims", "train"]
