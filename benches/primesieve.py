#!/usr/bin/env python3
"""Compares multisieve with primesieve, on one thread, as the least of runs taken in turn.

    sudo apt-get install primesieve-bin libprimesieve-dev gcc
    python3 benches/primesieve.py

Every program times itself, without its start-up, and every answer is asserted.
"""
import json
import re
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BASELINES = ROOT / "benches" / "baselines"
ROUNDS = 5


def output_of(command: list) -> str:
    return subprocess.run(command, check=True, text=True, stdout=subprocess.PIPE, cwd=ROOT).stdout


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
    return min(times)


def least(first: list, second: list, *answers: int) -> tuple[float, float]:
    rounds = [(steady_seconds(first, answers), steady_seconds(second, answers)) for _ in range(ROUNDS)]
    return tuple(min(times) for times in zip(*rounds))


def report(name: str, own: float, peer: float, ratio: str, is_met: bool) -> None:
    print(f"{name}: {own:.4f} against {peer:.4f} s; {ratio}: {'met' if is_met else 'MISSED'}", flush=True)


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
            own, peer = least(ours("primes", options), theirs, *answers)
            ratio = f"{own / peer:.2f} times as much, at most 1.5"
            report(f"primes {options}, primesieve", own, peer, ratio, own / peer <= 1.5)


if __name__ == "__main__":
    primesieve()
