"""The in-process vLLM backend."""
