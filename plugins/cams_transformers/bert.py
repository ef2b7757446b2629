"""BERT and RoBERTa with the same arithmetic as transformers', minus the wasted work.

Padding skips the linear layers, and a classifier's last layer computes only the first token.
"""

from typing import Any

from cams_transformers.packing import Packing, by_head

_SUPPORTED = (
    "BertModel",
    "RobertaModel",
    "XLMRobertaModel",
    "RobertaForSequenceClassification",
    "XLMRobertaForSequenceClassification",
)


def is_supported(model: Any) -> bool:
    return type(model).__name__ in _SUPPORTED and not getattr(model.config, "is_decoder", False)


def lean_states(
    model: Any,
    input_ids: Any,
    attention_mask: Any,
    token_type_ids: Any = None,
    *,
    first_only: bool = False,
) -> Any:
    from torch.nn.functional import scaled_dot_product_attention

    base, heads = model.base_model, model.config.num_attention_heads
    packing = Packing(attention_mask)
    hidden = packing.packed(base.embeddings(input_ids=input_ids, token_type_ids=token_type_ids))
    for layer in base.encoder.layer:
        attention = layer.attention.self
        narrow = first_only and layer is base.encoder.layer[-1]
        kept = packing.firsts(hidden) if narrow else hidden
        queries = attention.query(kept)
        mixed = scaled_dot_product_attention(
            by_head(queries if narrow else packing.padded(queries), heads),
            by_head(packing.padded(attention.key(hidden)), heads),
            by_head(packing.padded(attention.value(hidden)), heads),
            packing.real[:, None, None, :],
        )
        mixed = mixed.transpose(1, 2).flatten(2).to(hidden.dtype)
        attended = layer.attention.output(mixed if narrow else packing.packed(mixed), kept)
        hidden = layer.output(layer.intermediate(attended), attended)
    return hidden if first_only else packing.padded(hidden)


def lean_logits(model: Any, **tensors: Any) -> Any:
    return model.classifier(lean_states(model, **tensors, first_only=True))
