"""A call that runs out of memory raises `MemoryError`, and the interpreter lives on."""

import subprocess
import sys

import pytest

SCRIPT = """
import resource, sys
import numpy as np
import spanflow
from spanflow import Oracle, backbone_mask, spanner_mask, verify

rng = np.random.default_rng(1)
graph = (*rng.integers(0, 3_000_000, (2, 4_000_000)), rng.random(4_000_000))
small = ([0, 1, 0], [1, 2, 2], [1, 1, 2])
spanner_mask(small, threads=2)
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
limits = resource.getrlimit(resource.RLIMIT_AS)
resource.setrlimit(resource.RLIMIT_AS, (size + int(sys.argv[2]) * 10**6, limits[1]))
try:
    eval(sys.argv[1])
except MemoryError:
    resource.setrlimit(resource.RLIMIT_AS, limits)
    print("survived", spanner_mask(small, 1).sum())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
@pytest.mark.parametrize("megabytes", [20, 120])
@pytest.mark.parametrize(
    "call",
    [
        "spanner_mask(graph, 3, threads=2)",
        "spanner_mask(graph, 9, algorithm='clusters', threads=2)",
        "backbone_mask(graph, threads=2)",
        "verify(graph, graph, 2, threads=2)",
        "Oracle(graph, 2, threads=2)",
    ],
)
def test_running_out_of_memory(call, megabytes):
    command = [sys.executable, "-c", SCRIPT, call, str(megabytes)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout) == (0, "survived 2\n"), done.stderr
