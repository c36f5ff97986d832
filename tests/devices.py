"""Made-up files in the binary formats of research wearables."""

from datetime import datetime

import numpy as np
import pandas as pd

G = 9.80665
START = datetime(2024, 3, 1, 23, 59, 50)
_SECTOR = np.dtype(
    {
        "names": ["magic", "length", "fraction", "time", "scales", "rate", "layout", "offset", "count", "data", "sum"],
        "formats": ["S2", "<u2", "<u2", "<u4", "<u2", "u1", "u1", "<i2", "<u2", ("<u2", 240), "<u2"],
        "offsets": [0, 2, 4, 14, 18, 24, 25, 26, 28, 30, 510],
    }
)
_RATE_CODE = 0x4A  # set to 100 Hz and 8 g


def write_cwa(path, blocks, rate_hz=100.0, start=START):
    """An Axivity set to 100 Hz, whose true rate is `rate_hz`.

    Blocks are (n, 3) in m/s² for an AX3, or (n, 6) with rad/s for an AX6; n is a multiple of 120.
    """
    header = bytearray(1024)
    header[:4], header[36] = b"MD\xfc\x03", _RATE_CODE
    done = 0
    with path.open("wb") as file:
        file.write(header)
        for block in blocks:
            counts = np.rint(block[:, :3] / G * 256).astype(np.int32)
            if block.shape[1] == 3:
                packed = np.clip(counts, -512, 511) & 0x3FF
                data, each, layout = (packed[:, 0] | packed[:, 1] << 10 | packed[:, 2] << 20).astype("<u4"), 120, 0x30
            else:
                turns = np.rint(np.degrees(block[:, 3:]) * 32768 / 2000)
                data, each, layout = np.c_[turns, counts].astype("<i2"), 40, 0x62
            sectors = np.zeros(len(block) // each, _SECTOR)
            at = pd.Timestamp(start) + pd.to_timedelta((done + each * np.arange(len(sectors))) / rate_hz, "s")
            fields = (at.year - 2000, 26), (at.month, 22), (at.day, 17), (at.hour, 12), (at.minute, 6), (at.second, 0)
            fraction = np.asarray(at.microsecond, np.int64) * 32768 // 10**6
            sectors["magic"], sectors["length"], sectors["rate"], sectors["layout"] = b"AX", 508, _RATE_CODE, layout
            sectors["time"] = sum(np.asarray(field, np.int64) << shift for field, shift in fields)
            sectors["fraction"], sectors["offset"] = 0x8000 | fraction, -(fraction * 100 >> 15)
            sectors["scales"], sectors["count"] = 2 << 10, each
            sectors["data"] = data.reshape(len(sectors), -1).view("<u2")
            sectors["sum"] = -sectors.view("<u2").reshape(-1, 256).sum(axis=1, dtype=np.int64) & 0xFFFF
            file.write(sectors.tobytes())
            done += len(block)
    return path


def write_geneactiv(path, blocks, rate_hz=100.0, start=START):
    """A GENEActiv five hours behind Greenwich. Blocks are (n, 3) in m/s²; n is a multiple of 300."""

    def stamp(moment):
        return f"{moment:%Y-%m-%d %H:%M:%S}:{moment.microsecond // 1000:03}"

    sections = {
        "Device Identity": ["Device Unique Serial Code:0", "Device Type:GENEActiv", *["Note:"] * 3],
        "Device Capabilities": ["Accelerometer Units:g", *["Note:"] * 8],
        "Configuration Info": [f"Measurement Frequency:{rate_hz:g} Hz", "Time Zone:GMT -05:00", *["Note:"] * 2],
        "Trial Info": ["Note:"] * 10,
        "Subject Info": ["Note:"] * 8,
        "Calibration Data": [f"{a} {key}" for a in "xyz" for key in ("gain:25600", "offset:0")] + ["Volts:1", "Lux:1"],
        "Memory Status": ["Number of Pages:0"],
    }
    header = "".join("\r\n".join([title, *lines, "", ""]) for title, lines in sections.items())
    number = 0
    with path.open("w", newline="") as file:
        file.write(header)
        for block in blocks:
            counts = np.rint(block / G * 256).astype(np.int64) & 0xFFF
            words = (counts[:, 0] << 36 | counts[:, 1] << 24 | counts[:, 2] << 12).astype(">u8")
            for page in words.view("u1").reshape(-1, 300, 8)[:, :, 2:]:
                at = stamp(pd.Timestamp(start) + pd.Timedelta(seconds=300 * number / rate_hz))
                file.write(
                    f"Recorded Data\r\nDevice Unique Serial Code:0\r\nSequence Number:{number}\r\nPage Time:{at}\r\n"
                    "Unassigned:\r\nTemperature:25.0\r\nBattery voltage:4.0\r\nDevice Status:Recording\r\n"
                    f"Measurement Frequency:{rate_hz:.1f}\r\n{page.tobytes().hex().upper()}\r\n"
                )
                number += 1
    return path
