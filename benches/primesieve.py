#!/usr/bin/env python3
"""Compares multisieve with QuSpin and primesieve, on one thread, as medians of runs taken in turn.

    sudo apt-get install primesieve-bin libprimesieve-dev gcc
    pip install quspin==1.0.1 quspin-extensions==0.1.8 numba==0.68.1
    python3 benches/peers.py [quspin] [primesieve]

Every program times itself, without its start-up, and every answer is asserted.
"""
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BASELINES = ROOT / "benches" / "baselines"
ROUNDS = 5


def output_of(command: list) -> str:
    environment = {**os.environ, "OMP_NUM_THREADS": "1"}
    return subprocess.run(command, check=True, text=True, stdout=subprocess.PIPE, env=environment, cwd=ROOT).stdout


def ours(example: str, arguments: str) -> list:
    build = ["cargo", "build", "--quiet", "--release", "--message-format=json", "--example", example]
    messages = map(json.loads, output_of(build).splitlines())
    program = next(message["executable"] for message in messages if message.get("executable"))
    return [program, *arguments.split(), "--threads", "1"]


def seconds(command: list, answers: list[int]) -> float:
    text = output_of(command)
    for answer in answers:
        assert re.search(rf"\b{answer}\b", text), f"{command} printed {text!r}, without {answer}"
    return float(re.search(r"(?i)seconds[=:] ?([0-9.]+)", text)[1])


def steady_seconds(command: list, answers: list[int]) -> float:
    """One run of milliseconds is mostly noise, so a run is repeated for a tenth of a second."""
    times = [seconds(command, answers)]
    while sum(times) < 0.1:
        times.append(seconds(command, answers))
    return statistics.median(times)


def medians(first: list, second: list, *answers: int) -> tuple[float, float]:
    rounds = [(steady_seconds(first, answers), steady_seconds(second, answers)) for _ in range(ROUNDS)]
    return tuple(statistics.median(times) for times in zip(*rounds))


def report(name: str, own: float, peer: float, ratio: str, is_met: bool) -> None:
    print(f"{name}: {own:.4f} against {peer:.4f} s; {ratio}: {'met' if is_met else 'MISSED'}", flush=True)


def quspin() -> None:
    for our_options, their_options, classes, target in [
        ("5 5", "5 5", 1342208, 500),
        ("5 6 --content 15,15", "5 6 --ones 15", 5170604, 300),
        ("5 5 --reflect --transpose", "5 5 --square", 172112, 300),
        ("4 4 --colors 3", "4 4 --colors 3", 2691711, 150),
    ]:
        theirs = [sys.executable, BASELINES / "quspin_torus.py", *their_options.split()]
        own, peer = medians(ours("torus", f"{our_options} --checksum"), theirs, classes)
        ratio = f"{peer / own:.0f} times as fast, target {target}"
        report(f"torus {our_options}, QuSpin", own, peer, ratio, peer / own >= target)


def primesieve() -> None:
    low, high = 10**15, 10**15 + 10**9
    count = ["primesieve", "--threads=1", "--quiet", "--time"]
    with tempfile.TemporaryDirectory() as folder:
        visit = Path(folder) / "visit"
        output_of(["gcc", "-O2", "-o", visit, BASELINES / "primesieve_visit.c", "-lprimesieve"])
        for options, theirs, answers in [
            (f"{10**10}", [*count, "1e10"], [455052511]),
            (f"{10**9} --checksum", [visit, "0", str(10**9)], [50847534, 24739512092254535]),
            (f"{low} {high}", [*count, str(low), str(high)], [28946421]),
            (f"{low} {high} --checksum", [visit, str(low), str(high)], [28946421]),
        ]:
            own, peer = medians(ours("primes", options), theirs, *answers)
            ratio = f"{own / peer:.2f} times as much, at most 1.5"
            report(f"primes {options}, primesieve", own, peer, ratio, own / peer <= 1.5)


if __name__ == "__main__":
    peers = {"quspin": quspin, "primesieve": primesieve}
    if not set(sys.argv[1:]) <= set(peers):
        sys.exit(__doc__)
    for name in sys.argv[1:] or peers:
        peers[name]()
