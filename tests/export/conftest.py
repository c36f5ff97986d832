import pytest

import har_tf
from tests.helpers import toy_windows


@pytest.fixture(scope="session")
def compact_run(tmp_path_factory):
    options = {"widths": [16, 16, 24, 24], "batch_size": 8}
    return har_tf.train("compact", toy_windows(180, 32), tmp_path_factory.mktemp("compact"), epochs=10, options=options)
