"""Linear layers on a CPU, where nearly all of a model's time goes.

They run through oneDNN, which ships in torch: torch's default kernels can leave most of an x86
processor that is not Intel's unused.

Plain int8 changes DeBERTa's labels, because a few channels are far larger than the rest. So each
block of channels is first mixed by a Hadamard matrix, in the inputs and in the weights alike. That
leaves their product as it was and spreads the large channels out. Each token has its own scale, so
the other texts of a batch do not affect it.
"""

import os
import platform
from collections.abc import Callable
from contextlib import suppress
from functools import partial, reduce
from typing import Any

import torch

Linear = Callable[[Any], Any]

_BLOCK = 32
_LARGEST = 127
_ZERO = 128
_HADAMARD = reduce(torch.kron, [torch.tensor([[1.0, 1.0], [1.0, -1.0]])] * 5) / _BLOCK**0.5
_VALUES_AT_ONCE = 2**17
"""So many stay in a core's cache through all the steps of rounding."""

# oneDNN builds and keeps a kernel for each shape. Padding the rows makes the shapes few, and the
# limit keeps memory flat over a long batch.
ROW_STEP = 16
for _variable in ("ONEDNN_PRIMITIVE_CACHE_CAPACITY", "LRU_CACHE_CAPACITY"):
    os.environ.setdefault(_variable, "256")


def has_int8() -> bool:
    return torch.backends.cpu.get_cpu_capability() in ("AVX2", "AVX512")


def _has_vnni() -> bool:
    has: dict[str, Any] = getattr(torch.cpu, "get_capabilities", dict)()
    return bool(has.get("avx_vnni") or getattr(torch.cpu, "_is_vnni_supported", bool)())


def _rounded(rows: Any, limit: int) -> tuple[Any, Any]:
    """The rows, mixed and rounded to within `limit` of `_ZERO`, and the step of each."""
    whole, steps = torch.empty(rows.shape, dtype=torch.uint8), torch.empty(len(rows), 1)
    count = max(torch.get_num_threads() * _VALUES_AT_ONCE // rows.shape[1], 1)
    for part, into, step in zip(*(each.split(count) for each in (rows, whole, steps)), strict=True):
        mixed = (part.float().reshape(-1, _BLOCK) @ _HADAMARD).view(part.shape)
        largest = torch.maximum(mixed.amax(1, keepdim=True), -mixed.amin(1, keepdim=True))
        torch.div(largest.clamp_(min=1e-12), limit, out=step)
        # The conversion cuts off, so the half makes it round. By way of int16 it is vectorized.
        into.copy_(mixed.mul_(1 / step).add_(_ZERO + 0.5).to(torch.int16))
    return whole, steps


def _in_int8(weight: Any, bias: Any) -> Linear:
    # Without VNNI, pairs of products are added in 16 bits. Weights of 7 bits cannot overflow those.
    whole, steps = _rounded(weight, _LARGEST if _has_vnni() else _LARGEST // 2)
    signed = whole.sub_(_ZERO).view(torch.int8)
    packed = torch.ops.onednn.qlinear_prepack(signed, [256, weight.shape[1]])
    scales = steps.flatten(), torch.zeros(len(weight), dtype=torch.long)

    def product(rows: Any) -> Any:
        whole, steps = _rounded(rows, _LARGEST)
        sums = torch.ops.onednn.qlinear_pointwise(
            whole, 1.0, _ZERO, packed, *scales, None, 1.0, 0, torch.float32, "none", [], ""
        )
        return torch.addcmul(bias, sums, steps, out=sums)

    return product


def _in_float(weight: Any, bias: Any) -> Linear:
    dtype = weight.dtype
    if platform.machine().lower() in ("x86_64", "amd64"):
        with suppress(RuntimeError):  # a half precision that this CPU lacks
            packed = torch.ops.mkldnn._reorder_linear_weight(weight, 256)
            product = torch.ops.mkldnn._linear_pointwise
            return lambda rows: product(rows.to(dtype), packed, bias, "none", [], "")
    return lambda rows: torch.nn.functional.linear(rows.to(dtype), weight, bias)


def _padded(product: Linear, inputs: Any) -> Any:
    rows = inputs.reshape(-1, inputs.shape[-1])
    count = len(rows)
    if count % ROW_STEP:
        rows = torch.cat([rows, rows.new_zeros(-count % ROW_STEP, rows.shape[1])])
    return product(rows.contiguous())[:count].to(inputs.dtype).reshape(*inputs.shape[:-1], -1)


def linear(weight: Any, bias: Any, precision: str) -> Linear:
    """`inputs @ weight.T + bias`, worked out in `precision` and given in that of the inputs."""
    if precision == "int8" and weight.shape[1] % _BLOCK == 0:
        return partial(_padded, _in_int8(weight, bias.float()))
    dtype = torch.float32 if precision == "int8" else getattr(torch, precision)
    return partial(_padded, _in_float(weight.to(dtype), bias.to(dtype)))
