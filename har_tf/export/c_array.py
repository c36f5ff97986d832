"""A bundle as C source for microcontrollers: the model's bytes, its labels and its input contract."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from har_tf.files import write_text
from har_tf.inference.bundle import Bundle


def write_c_array(bundle: Bundle, folder: Path) -> None:
    int8_io, count = bundle.io["type"] == "int8", len(bundle.channels)
    defines = {
        "RATE_HZ": f"{bundle.rate_hz!r}f",
        "WINDOW": bundle.window,
        "HOP": bundle.hop,
        "CHANNELS": count,
        "CLASSES": len(bundle.labels),
        "MODEL_BYTES": len(bundle.model_bytes),
        "INT8_IO": int(int8_io),
    }
    arrays = {
        "const char *const har_labels[HAR_CLASSES]": _strings(bundle.labels),
        "const char *const har_channel_names[HAR_CHANNELS]": _strings(bundle.channel_names),
        "const char *const har_channel_units[HAR_CHANNELS]": _strings(channel.unit for channel in bundle.channels),
    }
    if int8_io:
        defines |= {key.upper(): f"({bundle.io[key]!r})" for key in ("input_zero_point", "output_zero_point")}
        defines["OUTPUT_SCALE"] = f"{bundle.io['output_scale']!r}f"
        scales = np.broadcast_to(bundle.io["input_scale"], count).tolist()
        arrays["const float har_input_scales[HAR_CHANNELS]"] = ", ".join(f"{scale!r}f" for scale in scales)
    rows = (bundle.model_bytes[at : at + 20] for at in range(0, len(bundle.model_bytes), 20))
    model = "const unsigned char har_model[HAR_MODEL_BYTES]"
    header = [
        "/* Written by har-tf. Input: [1][HAR_WINDOW][HAR_CHANNELS] in har_channel_units. Output: [1][HAR_CLASSES]. */",
        "#ifndef HAR_MODEL_H\n#define HAR_MODEL_H\n",
        *(f"#define HAR_{name} {value}" for name, value in defines.items()),
        '\n#ifdef __cplusplus\nextern "C" {\n#endif\n',
        *(f"extern {declaration};" for declaration in (*arrays, model)),
        "\n#ifdef __cplusplus\n}\n#endif\n#endif\n",
    ]
    source = [
        '#include "har_model.h"\n',
        *(f"{declaration} = {{{items}}};" for declaration, items in arrays.items()),
        "\n/* The interpreter reads weights in place, which needs this alignment. */",
        "#if defined(__GNUC__)\n__attribute__((aligned(16)))",
        "#elif defined(__cplusplus)\nalignas(16)\n#else\n_Alignas(16)\n#endif",
        f"{model} = {{",
        *("".join(f"{byte}," for byte in row) for row in rows),
        "};\n",
    ]
    write_text(folder / "har_model.h", "\n".join(header))
    write_text(folder / "har_model.c", "\n".join(source))


def _strings(texts: Iterable[str]) -> str:
    """Literals in which any byte but the plainest is an octal escape, so that no label can end its string."""

    def escaped(byte: int) -> str:
        return chr(byte) if bytes([byte]).isalnum() or byte in b" _-/^" else f"\\{byte:03o}"

    return ", ".join('"' + "".join(map(escaped, text.encode())) + '"' for text in texts)
