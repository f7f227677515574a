"""make mutation: how many deliberate faults the quick tests of each part detect, by Cosmic Ray.

    python -m slopescreen.tools.mutation COSMIC_RAY_BIN [PART ...]

Cosmic Ray edits the source in place, so it works on a copy under build/mutation.
"""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / "build" / "mutation"
LEAST_KILLED = 0.9


class MutatedPart(NamedTuple):
    """Some source, and the tests that must notice a fault in it."""

    source: str
    tests: str


PARTS = {
    "register": MutatedPart("plugin/screening/register", "tests/plugin/register"),
    "referencing": MutatedPart(
        "plugin/site/alignment/referencing.py", "tests/plugin/test_referencing.py"
    ),
    "supports": MutatedPart("solver/supports", "tests/solver/supports"),
}
# Cosmic Ray would try a dozen replacements for each operator. One opposite is enough.
_OPPOSITES = (
    "Add_Sub|Sub_Add|Mul_Div|Div_Mul|FloorDiv_Mul|Pow_Mul|BitAnd_BitOr|"
    "Lt_GtE|LtE_Gt|Gt_LtE|GtE_Lt|Eq_NotEq|NotEq_Eq|Is_IsNot|IsNot_Is|"
    "Delete_USub|Delete_Not|Delete_Invert"
)
_LEFT_OUT = [rf"core/Replace\w+?Operator_(?!({_OPPOSITES})$)", "core/RemoveDecorator"]
_PYTEST = "-m pytest -x -q --tb=no --assert=plain -p no:cacheprovider"


def _copy_source() -> Path:
    copy = FOLDER / "slopescreen"
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "build", "dist", "docs"))
    return copy


def _configuration(part: MutatedPart) -> str:
    return f"""\
[cosmic-ray]
module-path = "{part.source}"
timeout = 30.0
excluded-modules = []
test-command = {json.dumps(f"{sys.executable} {_PYTEST} {part.tests}")}
distributor.name = "local"
filters.operators-filter.exclude-operators = {json.dumps(_LEFT_OUT)}
"""


def _outcomes(programs: Path, name: str) -> list[dict[str, Any]]:
    """Cosmic Ray's result for each mutant that it tried."""
    configuration, session = FOLDER / f"{name}.toml", FOLDER / f"{name}.sqlite"
    copy = _copy_source()
    configuration.write_text(_configuration(PARTS[name]))
    session.unlink(missing_ok=True)
    environment = {**os.environ, "PYTHONPATH": str(FOLDER), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    run = partial(subprocess.run, cwd=copy, env=environment, check=True, stdout=subprocess.PIPE)
    cosmic_ray = programs / "cosmic-ray"
    run([cosmic_ray, "baseline", configuration])  # or tests that fail anyway would kill them all
    run([cosmic_ray, "init", configuration, session])
    run([programs / "cr-filter-operators", session, configuration])
    run([cosmic_ray, "exec", configuration, session])
    results = [
        json.loads(line)[1] for line in run([cosmic_ray, "dump", session]).stdout.splitlines()
    ]
    return [result for result in results if result["worker_outcome"] == "normal"]


def main(programs: str, *names: str) -> int:
    """Print each part's share of killed mutants, and write the survivors beside the copy."""
    is_met = True
    for name in names or PARTS:
        outcomes = _outcomes(Path(programs).resolve(), name)
        survivors = [result["diff"] for result in outcomes if result["test_outcome"] == "survived"]
        listing = FOLDER / f"{name}.diff"
        listing.write_text("\n".join(survivors))
        killed = 1 - len(survivors) / len(outcomes)
        print(f"{name}: {killed:.1%} of {len(outcomes)} mutants killed. The rest are in {listing}")
        is_met &= killed >= LEAST_KILLED
    return int(not is_met)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
