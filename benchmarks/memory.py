"""Peak memory of the command line against the number of bursts, and the time of the demo."""

import tempfile
from pathlib import Path

from benchmarks.tools import measure_command, report
from tests.sites import town, write_study


def main():
    with tempfile.TemporaryDirectory() as name:
        study, out = write_study(Path(name), town()), Path(name) / "out"
        measure_command("run", study, "-o", out, "--bursts", 10)  # compiles
        small, large = (measure_command("run", study, "-o", out, "--bursts", bursts)[1] for bursts in (10**6, 10**7))
        demo_seconds, demo_memory = measure_command("demo", "-o", out)
    return [
        report("geodomino --help", min(measure_command("--help")[0] for _ in range(5)), "s", most=0.5),
        report("peak memory, 10^6 bursts, 2,000 footprints", small, "MB", most=1000),
        report("peak memory, 10^7 bursts over 10^6", large / small, "x", most=1.1),
        report("demo, once compiled", demo_seconds, "s", most=30),
        report("demo, peak memory", demo_memory, "MB", most=1000),
    ]
