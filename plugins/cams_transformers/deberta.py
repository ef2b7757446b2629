"""DeBERTa-v3's classifier with the same arithmetic as transformers', minus the wasted work.

The stock code projects all 512 relative positions again in every layer of every batch, which on
short pairs costs as much as the text. This projects them once, uses only the distances that occur,
keeps padding out of the linear layers, and in the last layer computes only the first token, which
is all that the classifier reads.
"""

from functools import cache
from typing import Any

from cams_transformers.packing import Packing, by_head


def is_supported(model: Any) -> bool:
    config = model.config
    return (
        type(model).__name__ == "DebertaV2ForSequenceClassification"
        and config.relative_attention
        and getattr(config, "share_att_key", False)
        and getattr(config, "position_buckets", 0) > 0
        and set(config.pos_att_type or ()) == {"c2p", "p2c"}
        and not getattr(config, "conv_kernel_size", 0)
    )


@cache
def _position_projections(model: Any) -> list[tuple[Any, Any]]:
    """For each layer, keys and queries of shape (heads, head size, positions)."""
    encoder, heads = model.deberta.encoder, model.config.num_attention_heads
    positions = encoder.get_rel_embedding()
    return [
        (
            by_head(layer.attention.self.key_proj(positions), heads).mT,
            by_head(layer.attention.self.query_proj(positions), heads).mT,
        )
        for layer in encoder.layer
    ]


def _against(states: Any, positions: Any) -> Any:
    """`states @ positions`, without copying the positions for each row of the batch."""
    rows, _, length, _ = states.shape
    product = states.transpose(0, 1).flatten(1, 2) @ positions
    return product.unflatten(1, (rows, length)).transpose(0, 1)


def lean_logits(model: Any, input_ids: Any, attention_mask: Any, token_type_ids: Any = None) -> Any:
    import torch

    encoder, heads = model.deberta.encoder, model.config.num_attention_heads
    span = model.config.position_buckets
    hidden = model.deberta.embeddings(input_ids, token_type_ids=token_type_ids, mask=attention_mask)
    rows, length, _ = hidden.shape
    distance = (encoder.get_rel_pos(hidden).reshape(length, length) + span).clamp(0, 2 * span - 1)
    low, high = int(distance.min()), int(distance.max()) + 1
    index = (distance - low).to(hidden.device).expand(rows, heads, -1, -1)
    packing = Packing(attention_mask)
    hidden, padding = packing.packed(hidden), ~packing.real[:, None, None, :]
    for layer, (position_keys, position_queries) in zip(
        encoder.layer, _position_projections(model), strict=True
    ):
        attention = layer.attention.self
        narrow = layer is encoder.layer[-1]
        kept = packing.firsts(hidden) if narrow else hidden
        queries = attention.query_proj(kept)
        queries = by_head(queries if narrow else packing.padded(queries), heads)
        keys = by_head(packing.padded(attention.key_proj(hidden)), heads)
        values = by_head(packing.padded(attention.value_proj(hidden)), heads)
        wanted = index[:, :, : queries.shape[2]]
        scores = queries @ keys.mT
        scores += _against(queries, position_keys[..., low:high]).gather(-1, wanted)
        scores += _against(keys, position_queries[..., low:high]).gather(-1, wanted.mT).mT
        scores = scores.mul_((3 * queries.shape[-1]) ** -0.5).masked_fill_(padding, -torch.inf)
        mixed = (scores.softmax(-1) @ values).transpose(1, 2).flatten(2).to(hidden.dtype)
        attended = layer.attention.output(mixed if narrow else packing.packed(mixed), kept)
        hidden = layer.output(layer.intermediate(attended), attended)
    return model.classifier(model.pooler(hidden))
