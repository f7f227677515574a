"""--engine, on every command that searches."""

import json
import re
import subprocess
from dataclasses import dataclass, fields

import pytest
from maps import point
from programs import COMMAND, flags
from qgis.core import QgsProcessingException, QgsProcessingFeedback
from slopes import CIRCLE, slope

from slopescreen.cli import solve as solve_module
from slopescreen.cli.main import main
from slopescreen.plugin.processing.algorithms.screen_corridor import ScreenCorridor
from slopescreen.solver import Analysis, InputError, Section, solve
from slopescreen.solver.kernel.pool import KERNELS
from slopescreen.solver.kernel.process import KernelFailure, KernelProcess
from slopescreen.solver.record import optional
from slopescreen.solver.search.engine_choice import current_log, searching_by
from slopescreen.solver.studies.lockstep import in_lockstep
from slopescreen.solver.values import any_number
from slopescreen.tools.local_cluster import local_cluster

COMMANDS = ("screen", "profiles", "area", "calibrate", "solve")
SEARCH = {"method": "bishop", "search": "circular"}


@pytest.fixture(autouse=True)
def fresh_kernels(monkeypatch):
    monkeypatch.delenv("SLOPESCREEN_ENGINE", raising=False)
    KERNELS.close()
    yield
    KERNELS.close()


@pytest.fixture
def no_kernel(monkeypatch, tmp_path):
    monkeypatch.setenv("SLOPESCREEN_KERNEL", str(tmp_path / "absent"))


@pytest.fixture
def asked(monkeypatch):
    """The number of tasks in each request to a kernel of this process."""
    counts, ask = [], KERNELS.ask
    monkeypatch.setattr(KERNELS, "ask", lambda tasks: counts.append(len(tasks)) or ask(tasks))
    return counts


def corridor(site, **given):
    roads = site.layer("roads", ["LINESTRING (0 -30, 0 30)"])
    return site.parameters(dem=site.road_terrain(), roads=roads, half_width=50, fan=0, **given)


def arguments(site, command):
    if command == "solve":
        data = {**slope(), "analyses": [SEARCH, {**SEARCH, "method": "spencer"}]}
        return [command, site.text("section.json", json.dumps(data)), "--json"]
    if command == "screen":
        return [command, *flags(**corridor(site))]
    if command == "profiles":
        lines = site.layer("lines", ["LINESTRING (-40 0, 40 0)"])
        return [command, *flags(**site.parameters(dem=site.road_terrain(), lines=lines))]
    dem = site.raster(lambda east, north: 100 + east**2 / 90, cell=5, box=(0, 0, 50, 50))
    given = site.parameters(dem=dem, soil_depth=2)
    if command == "calibrate":
        places = [(x, y) for x in (12, 17, 33, 38) for y in range(12, 42, 5)]
        slides = site.layer("slides", [(point(x, y), {"slide": int(x > 25)}) for x, y in places])
        given.update(SLIDES=slides, COHESION_RANGE="3", FRICTION_RANGE="30")
        given["OUTPUT"] = str(site.folder / "calibrated.csv")
    return [command, *flags(**given)]


def recorded(site, command, printed):
    """The engine that the results name. A calibrated table names none."""
    if command == "solve":
        return {result["engine"] for result in json.loads(printed)}
    return set() if command == "calibrate" else {site.rows("run")[0]["engine"]}


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(
    ("variable", "flag", "used"),
    [("", "", "compiled"), ("numpy", "", "numpy"), ("numpy", "auto", "compiled"),
     ("compiled", "numpy", "numpy")],
)  # fmt: skip
def test_the_flag_or_else_the_variable_decides(
    site, monkeypatch, capsys, asked, command, variable, flag, used
):
    monkeypatch.setenv("SLOPESCREEN_ENGINE", variable)
    assert main([*arguments(site, command), *([f"--engine={flag}"] if flag else [])]) == 0
    printed = capsys.readouterr()
    assert recorded(site, command, printed.out) <= {used}
    assert any(asked) == (used == "compiled")
    assert "numpy" not in printed.err


@pytest.mark.parametrize("command", COMMANDS)
def test_with_no_kernel_compiled_is_an_error_and_auto_says_so_once(
    site, no_kernel, capsys, command
):
    words = arguments(site, command)
    before = set(site.folder.iterdir())
    assert main([*words, "--engine=compiled"]) == 2
    printed = capsys.readouterr()
    assert printed.out == "" and set(site.folder.iterdir()) == before
    assert printed.err.count("\n") == 1 and "compiled search cannot be used" in printed.err
    assert main(words) == 0
    printed = capsys.readouterr()
    assert printed.err.count("compiled search") == 1
    assert recorded(site, command, printed.out) <= {"numpy"}


@pytest.mark.parametrize("command", COMMANDS)
def test_a_kernel_that_never_answers_costs_one_message(site, monkeypatch, capsys, command):
    def crash(kernel, tasks, receive):
        kernel.end()
        raise KernelFailure("it crashed")

    monkeypatch.setattr(KernelProcess, "ask", crash)
    assert main(arguments(site, command)) == 0
    printed = capsys.readouterr()
    assert printed.err.count("compiled search") == 1 and "(it crashed)" in printed.err
    assert recorded(site, command, printed.out) <= {"numpy"}
    if command == "screen":
        assert {row["status"] for row in site.rows("sections")} == {"ok"}
        notes = [row for row in site.rows("notes") if row["code"] == "kernel_failed"]
        assert [note["severity"] for note in notes] == ["info"]


@pytest.mark.parametrize("command", ["screen", "solve"])
def test_an_unknown_engine_is_refused(site, monkeypatch, capsys, command):
    words = arguments(site, command)
    assert main([*words, "--engine=diesel"]) == 2
    monkeypatch.setenv("SLOPESCREEN_ENGINE", "diesel")
    assert main(words) == 2
    assert 'SLOPESCREEN_ENGINE: "diesel" is not an engine' in capsys.readouterr().err


@pytest.mark.parametrize(("variable", "flag"), [("numpy", "compiled"), ("compiled", "numpy")])
def test_worker_processes_follow_the_run_and_not_the_variable(site, monkeypatch, variable, flag):
    monkeypatch.setenv("SLOPESCREEN_ENGINE", variable)
    words = flags(**corridor(site, spacing=3, workers=2, engine=flag))
    done = subprocess.run([COMMAND, "screen", *words], capture_output=True, text=True, check=True)
    assert "in a thread" not in done.stderr
    assert site.rows("run")[0]["engine"] == flag


def test_dask_workers_follow_the_run_and_not_the_variable(site, monkeypatch, asked):
    monkeypatch.setenv("SLOPESCREEN_ENGINE", "numpy")
    with local_cluster(1) as (address, _):
        for engine in ("compiled", "numpy"):
            assert main(["screen", *flags(**corridor(site, scheduler=address, engine=engine))]) == 0
            assert site.rows("run")[0]["engine"] == engine
    assert not asked


def test_the_threads_of_studies_share_the_choice_and_its_log():
    with searching_by("numpy") as log:
        logs = in_lockstep([lambda runner: current_log()] * 2)
    assert [each is log for each in logs] == [True, True]


def test_a_run_counts_each_station_that_went_to_numpy_once(site, capsys):
    assert main(["screen", *flags(**corridor(site, spacing=3, method="ordinary"))]) == 0
    count = len(site.rows("sections"))
    assert count > 16  # so there are several batches
    text = f"{count} sections went to numpy, for what the compiled search does not cover: "
    assert capsys.readouterr().err.count(f"{text}the method Ordinary ({count}).") == 1
    assert site.rows("run")[0]["engine"] == "numpy"


def test_an_area_counts_its_sections_though_they_have_no_names(site, capsys):
    assert main([*arguments(site, "area"), "--method=ordinary"]) == 0
    assert int(re.search(r"(\d+) sections went to numpy", capsys.readouterr().err)[1]) > 1


@dataclass(frozen=True)
class LaterSection(Section):
    frost_depth: float = optional(any_number, 0.0)


@pytest.mark.parametrize(("depth", "used"), [(0.0, "compiled"), (1.0, "numpy")])
def test_a_field_that_the_kernel_does_not_know_goes_to_numpy(
    site, monkeypatch, capsys, depth, used
):
    plain = Section.from_dict(slope())
    later = LaterSection(
        **{f.name: getattr(plain, f.name) for f in fields(plain)}, frost_depth=depth
    )
    monkeypatch.setattr(solve_module, "read_section_file", lambda _: (later, [Analysis(**SEARCH)]))
    assert main([*arguments(site, "solve"), "--engine=compiled"]) == 0
    printed = capsys.readouterr()
    assert recorded(site, "solve", printed.out) == {used}
    assert ("1 section went to numpy" in printed.err) == (used == "numpy")
    assert ("frost_depth" in printed.err) == (used == "numpy")


def test_another_engine_stops_a_resume_but_changes_no_refinement(site):
    given, feedback = corridor(site, spacing=0.5, workers=1), QgsProcessingFeedback()
    feedback.progressChanged.connect(lambda share: feedback.cancel())
    site.run(ScreenCorridor, feedback, **given, engine="compiled")
    with pytest.raises(QgsProcessingException, match="because engine changed"):
        site.run(ScreenCorridor, **given, engine="numpy", resume=True)
    site.run(ScreenCorridor, **given, engine="auto", resume=True)
    assert "Resuming" in site.log
    assert "engine" not in json.loads(site.rows("run")[0]["fingerprint"])


def test_the_keyword_of_solve(monkeypatch, no_kernel):
    section, search = Section.from_dict(slope()), Analysis(**SEARCH)
    assert solve(section, search).engine == "numpy"
    for engine in ("compiled", "diesel"):
        with pytest.raises(InputError, match="engine"):
            solve(section, search, engine=engine)
    monkeypatch.setenv("SLOPESCREEN_ENGINE", "compiled")
    with pytest.raises(InputError, match="cannot be used"):
        solve(section, search)
    assert solve(section, search, engine="numpy").engine == "numpy"
    assert solve(section, Analysis.from_dict({"method": "bishop", "surface": CIRCLE})).fos
