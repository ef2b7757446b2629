"""The backend for local chat models."""
