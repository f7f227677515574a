"""The lowest factors that release 0.2.0 can prove on the generated sections.

Its wide searches and brute force owe nothing to the searches that they judge. They take about
twelve minutes of one core, so they are kept under build/, each with the section that it is of.
"""

from __future__ import annotations

import json
import subprocess
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from ..solver import Section
from .measuring import CORES, on_cores
from .release import FOLDER, in_release

LAYERED, HARD = "layered", "hard"
_AT_ONCE = 16  # sections in one process
_CODE = f"""\
import json
from slopescreen.tools.bench_layered import layered_section, lowest_proved
from slopescreen.tools.hard_sections import brute_forced, candidate
for seed in map(int, sys.argv[2:]):
    if sys.argv[1] == {LAYERED!r}:
        section, factors = layered_section(seed), [lowest_proved(seed)]
    else:
        case = brute_forced(candidate(seed), 150_000)
        section, factors = case.section, [lowest.fos for lowest in case.minima]
    print(json.dumps([seed, section.to_dict(), factors]))
"""


def _prove(command: list[str], seeds: list[int]) -> str:
    done = subprocess.run([*command, *map(str, seeds)], stdout=subprocess.PIPE, check=True)
    return done.stdout.decode()


def proved(kind: str, sections: Mapping[int, Section]) -> dict[int, list[float]]:
    """By seed, the lowest factor of each of a section's targets.

    Raises:
        RuntimeError: A generator no longer gives the section that the release's does.
    """
    command, path = [*in_release(_CODE), kind], FOLDER / f"proofs-{kind}.jsonl"
    path.touch()
    known = {json.loads(line)[0] for line in path.read_text().splitlines()}
    missing = [seed for seed in sections if seed not in known]
    groups = [missing[start : start + _AT_ONCE] for start in range(0, len(missing), _AT_ONCE)]
    with on_cores(CORES), ThreadPoolExecutor(len(CORES)) as pool, path.open("a") as file:
        for lines in pool.map(partial(_prove, command), groups):
            print(lines, end="", file=file, flush=True)
    factors = {}
    for seed, section, lowest in map(json.loads, path.read_text().splitlines()):
        if seed in sections:
            if Section.from_dict(section) != sections[seed]:
                raise RuntimeError(f"the proof of {kind} section {seed} is of another section")
            factors[seed] = lowest
    return factors
