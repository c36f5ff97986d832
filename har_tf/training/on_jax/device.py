"""The device that this process trains on: its first GPU, or else the CPU."""

import os
from contextlib import AbstractContextManager
from typing import Any

import jax

from har_tf.datasets.cache import cache_folder
from har_tf.machine import processor_name, usable_memory
from har_tf.models.preset import Preset

# Products go to cuBLAS. Searching for Triton kernels doubles the time to compile, which is most of a short run.
COMPILER_OPTIONS = {"xla_gpu_enable_triton_gemm": False}
_CACHE_BYTES = 2**30


def chosen() -> Any:
    return jax.devices()[0]


def is_cpu() -> bool:
    return bool(chosen().platform == "cpu")


def name() -> str:
    return processor_name() if is_cpu() else str(chosen().device_kind)


def free_memory() -> int:
    """In bytes."""
    if statistics := chosen().memory_stats():
        return int(statistics["bytes_limit"] - statistics["bytes_in_use"])
    return usable_memory()


def rounds_to_bfloat16(preset: Preset) -> bool:
    """Whether the preset's training steps take their products in bfloat16, which NVIDIA's GPUs have from Ampere on."""
    has_bfloat16 = getattr(chosen(), "compute_capability", "0").partition(".")[0] not in list("01234567")
    return preset.bfloat16 and has_bfloat16 and os.environ.get("HAR_TF_BFLOAT16") != "0"


def precision(preset: Preset) -> str:
    return "mixed bfloat16" if rounds_to_bfloat16(preset) else "float32"


def on_the_host() -> AbstractContextManager[Any]:
    """Keras builds and saves a model by many small operations. A GPU would compile each of them, which is slow."""
    context: AbstractContextManager[Any] = jax.default_device(jax.devices("cpu")[0])
    return context


def keep_compiled_programs() -> None:
    """So that a resumed run, and each member after the first, need not wait for the GPU's compiler again."""
    if not is_cpu() and jax.config.values["jax_compilation_cache_dir"] is None:
        jax.config.update("jax_compilation_cache_dir", str(cache_folder() / "jax"))
        jax.config.update("jax_compilation_cache_max_size", _CACHE_BYTES)
