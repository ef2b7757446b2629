"""The LightGBM selector."""
