"""Stages that ask an LLM."""
