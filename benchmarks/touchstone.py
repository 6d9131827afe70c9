"""Read 100 MB Touchstone files with nrnet and with scikit-rf: CPU time on one thread, and peak memory.

Run ``python benchmarks/touchstone.py``. It fails if nrnet is slower or its memory grows faster than the file.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np
import skrf

from nrnet import read_touchstone

Reader = Callable[[Path], skrf.Network]

MEGABYTES = 100
REPEATS = 3
# Ports, form, number format, and whether each point is followed by its port impedances.
KINDS = {
    "2 ports, dB, 7 digits": (2, "DB", "%.6e", False),
    "4 ports, RI, 17 digits": (4, "RI", "%.16e", False),
    "32 ports, MA, 10 digits": (32, "MA", "%.9e", False),
    "4 ports, HFSS comments": (4, "MA", "%.15g", True),
}


def make_file(folder: Path, megabytes: float, ports: int, form: str, number: str, hfss: bool) -> Path:
    template = "%d" + f" {number}" * 8 + "\n" + (f" {number}" * 8 + "\n") * (ports**2 // 4 - 1)
    if hfss:
        template += "".join(
            f"! {name}" + f" {number}" * 2 * ports + "\n" for name in ("Gamma", "Port Impedance")
        )
    rng = np.random.default_rng(0)
    path = folder / f"sample.s{ports}p"
    with path.open("w") as file:
        size, f = file.write(f"# kHz S {form} R 50\n"), 1_000_000
        count = template.count("%") - 1
        while size < megabytes * 1e6:
            f += 1
            size += file.write(template % (f, *rng.random(count).tolist()))
    return path


def read_with_scikit_rf(path: Path) -> skrf.Network:
    network = skrf.Network()
    network.read_touchstone(path)
    return network


def timed(read: Reader, path: Path) -> tuple[float, skrf.Network]:
    start = time.process_time()
    network = read(path)
    return time.process_time() - start, network


def peak_per_byte(read: Reader, path: Path) -> float:
    tracemalloc.start()
    read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / path.stat().st_size


def main() -> int:
    met = True
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for title, kind in KINDS.items():
            path = make_file(folder, MEGABYTES, *kind)
            ours = theirs = np.inf
            for _ in range(REPEATS):
                our_time, network = timed(read_touchstone, path)
                their_time, expected = timed(read_with_scikit_rf, path)
                ours, theirs = min(ours, our_time), min(theirs, their_time)
            np.testing.assert_allclose(network.s, expected.s, rtol=0, atol=1e-14)
            np.testing.assert_array_equal(network.z0, expected.z0)
            print(f"{title}: nrnet {ours:.2f} s, scikit-rf {theirs:.2f} s, ratio {theirs / ours:.2f}")
            met &= ours <= theirs

        peaks = []
        for megabytes in (MEGABYTES / 10, MEGABYTES):
            path = make_file(folder, megabytes, *KINDS["4 ports, RI, 17 digits"])
            ours, theirs = (peak_per_byte(read, path) for read in (read_touchstone, read_with_scikit_rf))
            print(f"peak memory over file size at {megabytes:g} MB: nrnet {ours:.1f}, scikit-rf {theirs:.1f}")
            peaks.append(ours)
    return 0 if met and peaks[1] < 1.2 * peaks[0] else 1


if __name__ == "__main__":
    sys.exit(main())
