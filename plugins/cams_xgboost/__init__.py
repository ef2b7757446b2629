"""The XGBoost selector."""
