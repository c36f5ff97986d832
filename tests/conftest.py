import os

import pytest

os.environ.setdefault("TF_CPP_MIN_LOG_LEVEL", "3")
os.environ["HAR_TF_OFFLINE"] = "1"


@pytest.fixture(autouse=True)
def _own_data_and_cache(request, monkeypatch, tmp_path_factory):
    """Only tests marked real_data or slow see the user's data sets and cache."""
    if not {"real_data", "slow"} & {mark.name for mark in request.node.iter_markers()}:
        monkeypatch.delenv("HAR_TF_DATA", raising=False)
        monkeypatch.setenv("HAR_TF_CACHE", str(tmp_path_factory.mktemp("cache")))
