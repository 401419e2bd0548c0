"""The lesson `alloys` beside icet's `enumerate_structures`, and its POSCAR files as ASE reads them.

    pip install icet ase
    python3 benches/alloys.py
"""

import subprocess
import tempfile
import time
from pathlib import Path

from ase.build import bulk
from ase.io import read
from ase.utils.structure_comparator import SymmetryEquivalenceCheck
from icet.tools import enumerate_structures

ROOT = Path(__file__).resolve().parent.parent
LESSON = ROOT / "target/release/examples/alloys"


def ours(*arguments):
    output = subprocess.run([LESSON, *map(str, arguments)], check=True, capture_output=True, text=True)
    return int(output.stdout.removeprefix("classes="))


def theirs(atoms):
    return enumerate_structures(bulk("Cu", "fcc", a=3.8), [atoms], ["Cu", "Au"])


def timed(work):
    began = time.perf_counter()
    return work(), time.perf_counter() - began


subprocess.run(["cargo", "build", "--quiet", "--release", "--example", "alloys"], cwd=ROOT, check=True)
with tempfile.TemporaryDirectory() as folder:
    ours(4, folder)
    written = [read(path, format="vasp") for path in Path(folder).iterdir()]
    are_alike = SymmetryEquivalenceCheck().compare
    matches = [sum(are_alike(own, other) for own in written) for other in theirs(4)]
    assert matches == [1] * len(written), matches
    print(f"each of the {len(written)} files of 4 atoms is one of icet's structures")

for atoms in (12, 16):
    before = [timed(lambda: ours(atoms)) for _ in range(3)]
    count, seconds = timed(lambda: sum(1 for _ in theirs(atoms)))
    own_count, own_seconds = min(before + [timed(lambda: ours(atoms)) for _ in range(3)])
    assert own_count == count
    print(f"{atoms} atoms, {count} orderings: {own_seconds:.3f} s against {seconds:.1f} s, {seconds / own_seconds:.0f} times less")
