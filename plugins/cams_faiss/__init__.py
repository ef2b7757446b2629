"""FAISS neighbour search."""
