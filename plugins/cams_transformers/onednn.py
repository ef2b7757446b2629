"""Runs a model's linear layers through oneDNN, which ships in torch.

On x86, torch's default kernels leave most of a processor that is not Intel's unused. The precision
stays the same, so the scores do too; int8 would be faster still, but changes DeBERTa's labels.
"""

import platform
from functools import partial
from typing import Any

_ROW_STEP = 16
"""Rows are padded to a multiple of this, because oneDNN builds and keeps a kernel for each shape."""


def _linear(weight: Any, bias: Any, inputs: Any) -> Any:
    import torch

    rows = inputs.reshape(-1, inputs.shape[-1])
    count = len(rows)
    if count % _ROW_STEP:
        rows = torch.nn.functional.pad(rows, (0, 0, 0, -count % _ROW_STEP))
    outputs = torch.ops.mkldnn._linear_pointwise(rows.contiguous(), weight, bias, "none", [], "")
    return outputs[:count].reshape(*inputs.shape[:-1], -1)


def accelerate(model: Any) -> None:
    """Changes an encoder in place. It stays as it is wherever this torch lacks the kernels."""
    import torch

    if model.device.type != "cpu" or platform.machine().lower() not in ("x86_64", "amd64"):
        return
    with torch.inference_mode():
        for layer in model.modules():
            if type(layer) is not torch.nn.Linear or min(layer.weight.shape) < 64:
                continue
            try:
                packed = torch.ops.mkldnn._reorder_linear_weight(layer.weight.detach(), 256)
                forward = partial(_linear, packed, layer.bias)
                forward(layer.weight[:1])
            except (AttributeError, RuntimeError, NotImplementedError):
                return
            layer.forward = forward
            # The packed copy is the only one needed, and memory would otherwise double.
            layer.weight = torch.nn.Parameter(layer.weight.new_empty(0), requires_grad=False)
