#!/usr/bin/env python3
"""speed.py: times sdesc's simulators beside specialised C++ and ns-3, then its scaling and its compile times.

Rates are events per CPU second of the whole process, on one thread, best of three.
"""
import os
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

from timing import HERE, ROOT, SDESC, Run, timed

MODELS, SERVER = HERE / "models", ROOT / "examples" / "server.sdes"
BRIEF = ["--measure", "early_length", "--runs", "16"]
HAS_AVX512 = "avx512dq" in Path("/proc/cpuinfo").read_text(encoding="utf-8")


class Workload(NamedTuple):
    name: str
    model: list[str]
    measure: str
    runs: int
    baseline: str = ""
    ns3: str = ""


WORKLOADS = [
    Workload("M/M/1", ["mm1.sdes"], "early_length", 500_000, "mm1_vector", "mm1"),
    Workload("M/M/1, one lane", ["mm1.sdes", "--lanes", "1"], "early_length", 100_000, "mm1_scalar", "mm1"),
    Workload("M/G/1", ["mg1.sdes"], "early_length", 200_000, "mg1_scalar", "mg1"),
    Workload("Ring of 10", ["ring.sdes"], "early_busy", 80_000, "ring_vector", "ring10"),
    Workload("Kanban", ["kanban.sdes"], "early", 8_000),
    Workload("Ring of 1,000", ["ring.sdes", "-D", "n=1000"], "early_busy", 200, "ring_clocks", "ring1000"),
    Workload("Ring of 100,000", ["ring.sdes", "-D", "n=100000"], "early_busy", 2),
    Workload("Ring of 1,000, unequal rates", ["uneven_ring.sdes"], "early_busy", 40),
    Workload("Ring of 1,000, uniform delays", ["clock_ring.sdes"], "early_busy", 40),
    Workload("Time to the outage of ten parts", ["parts.sdes"], "outage", 400_000),
]


def simulate(work: Workload, simulator: Path, threads: int = 1) -> Run:
    timed(SDESC, *work.model, "-o", simulator)
    options = f"--measure {work.measure} --runs {work.runs} --method mc --threads {threads} --format json"
    return timed(simulator, *options.split(), repeats=3)


def rival(program: str, *arguments: str) -> str:
    """Its millions of events per second."""
    if not program or not all(arguments) or ("vector" in program and not HAS_AVX512):
        return ""
    subprocess.run(["cmake", "--build", ROOT / "build", "--target", program], check=True, stdout=subprocess.DEVNULL)
    run = timed(ROOT / "build" / "test" / "bench" / program, *arguments, repeats=3)
    return f"{int(run.output.split('events=')[1].split()[0]) / run.cpu / 1e6:.1f}"


def written_out(events: int, path: Path) -> Path:
    path.write_text("".join(
        f"state q{i}: int in 0..{events} = 1;\n"
        f"event s{i} when q{i} > 0 rate {1 + i % 7} {{ q{i} -= 1; q{(i + 1) % events} += 1; }}\n"
        for i in range(events)) + "measure m = average(q0 > 0, to: 10);\n", encoding="utf-8")
    return path


def main() -> None:
    subprocess.run([ROOT / "scripts" / "install-packages", "bench"], check=True)
    subprocess.run([ROOT / "scripts" / "build"], check=True)
    os.chdir(MODELS)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        simulator = folder / "simulator"
        os.environ["SDESC_CACHE"] = str(folder / "cache")
        print("| Million events per second | sdesc | Specialised C++ | ns-3 |\n|---|--:|--:|--:|")
        for work in WORKLOADS:
            run = simulate(work, simulator)
            rate = run.report()["events"] / run.cpu / 1e6
            rivals = f"{rival(work.baseline)} | {rival('ns3_queues', work.ns3)}"
            print(f"| {work.name} | {rate:.0f} | {rivals} |", flush=True)
        long = WORKLOADS[0]._replace(runs=2_000_000)
        print(f"\nTwo threads against one: {simulate(long, simulator).wall / simulate(long, simulator, 2).wall:.2f}")
        for title, model in ("server.sdes", [str(SERVER)]), ("ring.sdes, n=100000", WORKLOADS[6].model):
            print(f"Compile {title}: {timed(SDESC, *model, '-o', simulator, repeats=3).wall:.2f} s")
        print(f"Start a cached run: {1000 * timed(SDESC, 'run', 'mm1.sdes', *BRIEF, repeats=4).wall:.0f} ms")
        for events in (5_000, 50_000):
            seconds = timed(SDESC, written_out(events, folder / "long.sdes"), "-o", simulator, repeats=2).wall
            print(f"Compile {events:,} events written out: {seconds:.1f} s", flush=True)


main()
