import os
import subprocess
from types import SimpleNamespace

import psutil
import pytest

from har_tf import machine

GB = 2**30


@pytest.fixture
def host(tmp_path, monkeypatch):
    """64 cores and 20 GB free, with the files that are then given."""
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=20 * GB))
    for name, place in (("_GROUPS", ""), ("_OWN_GROUPS", "own"), ("_PCI_DEVICES", "pci")):
        monkeypatch.setattr(machine, name, tmp_path / place)

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    return write


@pytest.mark.parametrize(
    ("files", "cores", "gigabytes"),
    [
        pytest.param({}, 64, 20, id="no cgroups"),
        pytest.param({"own": "0::/", "cpu.max": "max 100000", "memory.max": "max"}, 64, 20, id="no limits"),
        pytest.param(
            {"own": "0::/", "cpu.max": "150000 100000", "memory.max": 4 * GB, "memory.stat": f"anon {GB}\nfile {GB}"},
            2,
            3,
            id="docker",
        ),
        pytest.param(
            {"own": "0::/job/step", "job/cpu.max": "20000 100000", "job/memory.max": 6 * GB}
            | {"job/step/cpu.max": "800000 100000", "job/step/memory.max": "max"},
            1,
            6,
            id="a limit further up",
        ),
        pytest.param(
            {"own": "5:memory:/docker/a\n3:cpu,cpuacct:/docker/a", "memory/memory.stat": f"total_rss {GB}"}
            | {"cpu/cpu.cfs_quota_us": 300000, "cpu/cpu.cfs_period_us": 100000, "memory/memory.limit_in_bytes": 8 * GB},
            3,
            7,
            id="version 1, told the host's path",
        ),
        pytest.param(
            {"own": "5:memory:/a\n3:cpu,cpuacct:/b", "memory/a/memory.limit_in_bytes": 2**63 - 4096}
            | {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100000}
            | {"cpu/b/cpu.cfs_quota_us": 400000, "cpu/b/cpu.cfs_period_us": 100000},
            4,
            20,
            id="version 1, nested",
        ),
    ],
)
def test_cores_and_memory_follow_the_containers_limits(host, files, cores, gigabytes):
    host(files)
    assert (machine.usable_cores(), machine.usable_memory()) == (cores, gigabytes * GB)


@pytest.mark.parametrize(
    ("vendor", "kind", "tool_status", "expected"),
    [
        ("0x10de", "0x030200", None, True),
        ("0x10de", "0x020000", None, False),  # a network card
        ("0x8086", "0x030000", 9, False),
        ("0x1414", "0x030200", 0, True),  # WSL
    ],
)
def test_an_nvidia_card_is_found_on_the_bus_or_by_its_driver(host, monkeypatch, vendor, kind, tool_status, expected):
    def nvidia_smi(command, **_):
        if tool_status is None:
            raise FileNotFoundError
        return subprocess.CompletedProcess(command, tool_status)

    host({"pci/0/vendor": vendor, "pci/0/class": kind})
    monkeypatch.setattr(subprocess, "run", nvidia_smi)
    assert machine.has_nvidia_card() is expected
