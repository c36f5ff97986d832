"""Opening a .keras file without running code that it names."""

import json
import re
import zipfile
from pathlib import Path

import keras

from har_tf.errors import InputError
from har_tf.layers.imported import check_trusted


def load_network(path: Path) -> keras.Model:
    """Load in Keras's safe mode, which runs no code from the file."""
    try:
        with zipfile.ZipFile(path) as archive:
            config = json.dumps(json.loads(archive.read("config.json")))
        for source in re.findall(r'"source": "([^"]+:[^"]+)"', config):  # Keras would bury this refusal in its own
            check_trusted(source)
        return keras.saving.load_model(path, compile=False, safe_mode=True)
    except InputError:
        raise
    except (OSError, KeyError, ValueError, TypeError, ImportError, zipfile.BadZipFile) as error:
        cause = str(error).splitlines()[0][:120]
        raise InputError(f"Cannot load the network {path} ({cause}); restore the file, or train again.") from error
