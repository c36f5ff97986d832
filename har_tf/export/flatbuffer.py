"""Reading and trimming a .tflite file."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import flatbuffers
import numpy as np
from ai_edge_litert import schema_py_generated as schema
from ai_edge_litert.tools import flatbuffer_utils
from numpy.typing import NDArray

_OP_NAMES = {code: name for name, code in vars(schema.BuiltinOperator).items() if name.isupper()}
_NO_INT8_KERNEL = "the converter has no int8 form of this op here"


def operations(content: bytes) -> Iterator[tuple[str, str, bool]]:
    """(the op, the name of its output, whether it computes in float) for each op in the file."""
    model = flatbuffer_utils.read_model_from_bytearray(bytearray(content))
    for subgraph in model.subgraphs:
        for operator in subgraph.operators:
            code, output = model.operatorCodes[operator.opcodeIndex], subgraph.tensors[operator.outputs[0]]
            op = _OP_NAMES[max(code.builtinCode, code.deprecatedBuiltinCode)]
            yield op, (output.name or b"").decode(), output.type == schema.TensorType.FLOAT32 and op != "DEQUANTIZE"


def with_single_names(content: bytes) -> bytes:
    """A fused op is named by its sources, joined by semicolons. The quantiser's deny list never matches such a name."""
    model = flatbuffer_utils.read_model_from_bytearray(bytearray(content))
    for tensor in (tensor for subgraph in model.subgraphs for tensor in subgraph.tensors if tensor.name):
        tensor.name = tensor.name.replace(b";", b"|")
    return bytes(flatbuffer_utils.convert_object_to_bytearray(model))


def float_ops(content: bytes, layer_of: Callable[[str], str], reasons: Mapping[str, str]) -> list[dict[str, Any]]:
    counts = Counter((layer_of(name), op) for op, name, in_float in operations(content) if in_float)
    return [
        {"op": op, "count": count, "layer": layer, "reason": reasons.get(layer, _NO_INT8_KERNEL)}
        for (layer, op), count in counts.items()
    ]


def interface(content: bytes) -> dict[str, Any]:
    """The `io` entry of model.json."""
    subgraph = flatbuffer_utils.read_model_from_bytearray(bytearray(content)).subgraphs[0]
    ends = {"input": subgraph.tensors[subgraph.inputs[0]], "output": subgraph.tensors[subgraph.outputs[0]]}
    if ends["input"].type == schema.TensorType.FLOAT32:
        return {"type": "float32"}
    io: dict[str, Any] = {"type": "int8"}
    for end, tensor in ends.items():
        io[f"{end}_scale"] = float(tensor.quantization.scale[0])
        io[f"{end}_zero_point"] = int(tensor.quantization.zeroPoint[0])
    return io


def trimmed(content: bytes) -> bytes:
    """Without inner tensors' names, calibration ranges, repeated vectors and metadata: much of a small file."""
    model = flatbuffer_utils.read_model_from_bytearray(bytearray(content))
    model.metadata = model.metadataBuffer = model.description = None
    buffers, kept = [schema.BufferT()], {}
    for subgraph in model.subgraphs:
        for tensor in subgraph.tensors:
            tensor.name = None
            if tensor.quantization is not None:
                tensor.quantization.min = tensor.quantization.max = None
                tensor.quantization = tensor.quantization if tensor.quantization.scale is not None else None
            buffer = model.buffers[tensor.buffer]
            if buffer.data is not None and len(buffer.data) and tensor.buffer not in kept:
                kept[tensor.buffer] = len(buffers)
                buffers.append(buffer)
            tensor.buffer = kept.get(tensor.buffer, 0)
    model.buffers, main = buffers, model.subgraphs[0]
    signature = schema.SignatureDefT()
    signature.signatureKey = b"serving_default"
    signature.inputs, signature.outputs = [schema.TensorMapT()], [schema.TensorMapT()]
    for entry, index, name in (
        (signature.inputs[0], main.inputs[0], b"windows"),
        (signature.outputs[0], main.outputs[0], b"probabilities"),
    ):
        entry.tensorIndex, entry.name, main.tensors[index].name = index, name, name
    model.signatureDefs = [signature]
    builder = _SharingBuilder()
    builder.Finish(model.Pack(builder), file_identifier=b"TFL3")
    return bytes(builder.Output())


class _SharingBuilder(flatbuffers.Builder):
    """Writes equal vectors once. Every weight and bias tensor has one of 64-bit zero points, all of them 0."""

    def __init__(self) -> None:
        super().__init__()
        self._offsets: dict[tuple[str, bytes], int] = {}

    def CreateNumpyVector(self, vector: NDArray[Any]) -> int:
        key = (vector.dtype.str, vector.tobytes())
        if key not in self._offsets:
            if vector.dtype == np.uint8:  # a tensor's data, which kernels expect to be aligned
                self.Prep(16, vector.nbytes)
            self._offsets[key] = super().CreateNumpyVector(vector)
        return self._offsets[key]
