"""Finding a data set by name: in $HAR_TF_DATA, in the user's cache, or from its publisher."""

import errno
import logging
import os
import zipfile
from pathlib import Path

from har_tf.datasets.cache import cache_folder
from har_tf.datasets.data_set import DataSet
from har_tf.errors import InputError
from har_tf.files import atomic_file

log = logging.getLogger(__name__)


def local_copy(name: str) -> Path | None:
    folders = [Path(folder) for folder in (os.environ.get("HAR_TF_DATA"), cache_folder()) if folder]
    return next((path for folder in folders for path in (folder / f"{name}.zip", folder / name) if path.exists()), None)


def download(name: str, data_set: DataSet) -> Path:
    """The file takes its place in the cache only once it is whole and has the right checksum."""
    target = cache_folder() / f"{name}.zip"
    if not data_set.url:
        raise InputError(f"{data_set.title} is not at hand; {data_set.by_hand}, and give its folder with --data.")
    mend = f"fetch {data_set.url} yourself and save it as {target}, or give its path with --data"
    if os.environ.get("HAR_TF_OFFLINE", "0") not in ("", "0"):
        raise InputError(f"{data_set.title} is not at hand and HAR_TF_OFFLINE is set; {mend}.")

    import pooch

    log.info("Downloading %s. Terms: %s", data_set.title, data_set.terms)
    with atomic_file(target) as scratch:
        try:
            pooch.HTTPDownloader(progressbar=_Progress(), timeout=30)(data_set.url, str(scratch), None)
        except OSError as error:  # all of requests' errors are these
            if error.errno in (errno.ENOSPC, errno.EACCES, errno.EROFS):
                raise InputError(
                    f"Cannot write in {target.parent} ({error.strerror}); set HAR_TF_CACHE to another folder."
                ) from error
            status = getattr(getattr(error, "response", None), "status_code", None)
            cause = f"the server answered {status}" if status else "no network, or the connection broke"
            raise InputError(f"Could not download {data_set.title} ({cause}); try again, or {mend}.") from error
        if not zipfile.is_zipfile(scratch):
            raise InputError(
                f"The server sent something other than the whole zip of {data_set.title}; try again, or {mend}."
            )
        if data_set.sha256 and pooch.file_hash(str(scratch)) != data_set.sha256:
            raise InputError(f"The download of {data_set.title} has the wrong checksum; try again, or {mend}.")
    return target


class _Progress:
    """What pooch expects of a progress bar: here, a line for each tenth of the file."""

    def __init__(self) -> None:
        self.total = self._received = self._reported = 0

    def update(self, count: int) -> None:
        self._received += count
        if self._received - self._reported >= (max(self.total // 10, 2**20) if self.total else 10**7):
            log.info("  %.0f of %s MB", self._received / 1e6, f"{self.total / 1e6:.0f}" if self.total else "?")
            self._reported = self._received

    def reset(self) -> None:
        self._received = self._reported = 0

    def close(self) -> None:
        pass
