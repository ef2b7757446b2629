"""Runs a batch on Dask."""
