"""Keeps a batch's padding out of the linear layers, where nearly all the time goes."""

from typing import Any


class Packing:
    """Moves between a padded batch and one row for each real token. Padding is on the right."""

    def __init__(self, attention_mask: Any) -> None:
        self.real = attention_mask.bool()
        self._places = self.real.flatten().nonzero().flatten()
        # Padding repeats its text's last token. Attention masks it out.
        self._rows = self.real.flatten().cumsum(0) - 1

    def packed(self, padded: Any) -> Any:
        return padded.flatten(0, 1).index_select(0, self._places)

    def padded(self, packed: Any) -> Any:
        return packed.index_select(0, self._rows).unflatten(0, self.real.shape)

    def firsts(self, packed: Any) -> Any:
        """Each text's first token, as a batch of length 1."""
        return packed[self._rows.view_as(self.real)[:, :1]]


def by_head(rows: Any, heads: int) -> Any:
    """In float32: these products are small, and in bfloat16 each new shape needs a new kernel."""
    return rows.float().unflatten(-1, (heads, -1)).transpose(-2, -3)
