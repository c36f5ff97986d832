"""Telling a file's format from its first bytes or its name, and how to export one that is not read."""

import re
from importlib import import_module
from types import ModuleType

from har_tf.errors import InputError
from har_tf.recordings.files.archives import SourceFile

_AS_CSV = "save its samples as CSV"
_UNPACK = "unpack it, and give the folder"
# What it is; its first bytes; its suffixes; the mend.
_UNREAD = (
    ("an ActiGraph .gt3x file", None, "gt3x", "export its raw data as CSV in ActiLife"),
    ("an ActiGraph .agd file of counts", None, "agd", "export the .gt3x file's raw data as CSV in ActiLife"),
    ("a Garmin FIT file", rb".{8}\.FIT", "fit", "convert it with FitCSVTool, and keep a row for each sample"),
    ("an activPAL file", None, "datx", "export its uncompressed acceleration as CSV in PALanalysis"),
    ("an Xsens .mtb file", None, "mtb", "export it as ASCII in MT Manager"),
    ("an Open Movement .omx file", None, "omx", "export its raw data as CSV in OmGui"),
    ("a Movesense SBEM log", rb"SBEM", "sbem", "convert it to JSON with sbem2json"),
    ("a MATLAB 7.3 file", rb"MATLAB 7\.3", None, "save it again with save(..., '-v7'), or with writematrix"),
    ("an HDF5 file", rb"\x89HDF", "h5|hdf5?", f"{_AS_CSV} or .npz, with h5py"),
    ("an SQLite database", rb"SQLite format", None, "export its table of samples with sqlite3 -csv -header"),
    ("an EDF or BDF file", rb"\xffBIOSEMI", "edf|bdf", "export it as ASCII in EDFbrowser"),
    ("a ROS bag", rb"#ROSBAG|\x89MCAP", "bag|mcap", "export its IMU topic as CSV"),
    ("a C3D file", None, "c3d", "export its analogue channels as CSV in Mokka"),
    ("an Arrow or Feather file", rb"ARROW1|FEA1", "feather", f"{_AS_CSV} or Parquet"),
    ("an Avro file", rb"Obj\x01", "avro", f"{_AS_CSV} or Parquet"),
    ("a Python pickle, which could run code", None, "pkl|pickle|joblib|pt", f"{_AS_CSV} or .npz"),
    ("an R data file", rb"RD[XA][23]", "rds|rda(ta)?", "save its samples with write.csv"),
    ("a Numbers or OpenDocument spreadsheet", None, "numbers|ods", f"{_AS_CSV} or Excel"),
    ("a GPX or TCX track, which holds no acceleration", None, "gpx|tcx", "record the accelerometer itself"),
    ("an XML file", rb"<\?xml", None, _AS_CSV),
    ("a sound file", rb"RIFF.{4}WAVE", None, _AS_CSV),
    ("a .ts file of ready-cut windows", None, "ts", "give it to train or evaluate as --data"),
    ("a RAR, 7z, tar, bzip2, xz or Zstandard archive", rb"Rar!|7z\xbc|.{257}ustar|BZh\d1AY|\xfd7zXZ|\(\xb5/\xfd", None,
     _UNPACK),
)  # fmt: skip


class UnreadFormatError(InputError):
    """The file holds something other than samples that can be read. In a folder of recordings, it is skipped."""


def refuse_unread(source: SourceFile, head: bytes) -> None:
    suffix = source.path.suffix.lower().removeprefix(".")
    for what, magic, suffixes, mend in _UNREAD:
        if (magic and re.match(magic, head, re.DOTALL)) or (suffixes and re.fullmatch(suffixes, suffix)):
            raise UnreadFormatError(f"{source.path} is {what} and is not read; {mend}.")


def library(module: str, package: str, source: SourceFile) -> ModuleType:
    """A library that only some formats need, and that a light install may lack."""
    try:
        return import_module(module)
    except ImportError as error:
        raise InputError(f"Reading {source.path} needs {package}; install it with pip install {package}.") from error
