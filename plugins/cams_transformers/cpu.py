"""Makes an encoder quick and small on a CPU.

Linear layers go through oneDNN, which ships in torch: torch's default kernels leave most of an x86
processor that is not Intel's unused.
"""

import os
import platform
from collections.abc import Callable
from functools import partial
from typing import Any

from cams_transformers import int8

Product = Callable[[Any], Any]

# oneDNN builds and keeps a kernel for each shape. Padding the rows makes the shapes few, and the
# limit keeps memory flat over a long batch.
_ROW_STEP = 32
_KERNELS_KEPT = "256"
_VOCABULARY_ROWS = 10_000


def _linear(product: Product, inputs: Any) -> Any:
    import torch

    rows = inputs.reshape(-1, inputs.shape[-1])
    count = len(rows)
    if count % _ROW_STEP:
        rows = torch.nn.functional.pad(rows, (0, 0, 0, -count % _ROW_STEP))
    return product(rows.contiguous())[:count].reshape(*inputs.shape[:-1], -1)


def _float_product(weight: Any, bias: Any) -> Product:
    import torch

    packed = torch.ops.mkldnn._reorder_linear_weight(weight, 256)
    return lambda rows: torch.ops.mkldnn._linear_pointwise(rows, packed, bias, "none", [], "")


def _pack(layer: Any, in_int8: bool) -> None:
    import torch

    weight = layer.weight.detach()
    if platform.machine().lower() not in ("x86_64", "amd64") or min(weight.shape) < 64:
        return
    make = int8.product_with if in_int8 and int8.fits(weight) else _float_product
    try:
        forward = partial(_linear, make(weight, layer.bias))
        forward(weight[:1])
    except (AttributeError, RuntimeError, NotImplementedError):
        return  # this torch lacks the kernels, and the layer works as it is
    layer.forward = forward
    layer.weight = torch.nn.Parameter(weight.new_empty(0), requires_grad=False)


def prepare_for_cpu(model: Any, dtype: Any, in_int8: bool) -> None:
    """Converts a model that is still mapped from its file to `dtype`, one layer at a time."""
    import torch

    for variable in ("ONEDNN_PRIMITIVE_CACHE_CAPACITY", "LRU_CACHE_CAPACITY"):
        os.environ.setdefault(variable, _KERNELS_KEPT)
    model.requires_grad_(False)
    for name, layer in model.named_modules():
        if isinstance(layer, torch.nn.Embedding) and layer.num_embeddings >= _VOCABULARY_ROWS:
            # Half of a model is its vocabulary. Left in the file, only the rows in use are read.
            layer.register_forward_hook(lambda _layer, _ids, vectors: vectors.to(dtype))
            continue
        for tensor in (*layer.parameters(recurse=False), *layer.buffers(recurse=False)):
            if tensor.is_floating_point():
                tensor.data = tensor.data.to(dtype)
        if type(layer) is torch.nn.Linear:
            _pack(layer, in_int8 and ".layer" in name)  # the head sees one token, and costs nothing
