"""The zip, the wheel and a git URL, each run on a Python that cannot see the checkout."""

import configparser
import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import venv
import zipfile
from pathlib import Path

import numpy as np
import pytest
from programs import INSTALL, PATH, QGIS_PATH, QGIS_PROCESS, ROOT, flags, plugins_folder

import slopescreen
from slopescreen.cli.main import main
from slopescreen.solver.kernel.programs import FOLDER, Build
from slopescreen.tools.kernel_builds import BUILDS
from slopescreen.tools.plugin_zip import build_zip

SYSTEM_PYTHON = Path(sys.executable).resolve()
PIP = (sys.executable, "-m", "pip", "--isolated", "--disable-pip-version-check")
OFFLINE = ("--no-index", "--no-deps", "--no-build-isolation")
QUICK_BUILD = {"SLOPESCREEN_CFLAGS": "-O0 -fno-lto"}
KERNEL_FOLDER = "slopescreen/solver/kernel/bin"
NO_STREAMS = ("sh", "-c", 'exec "$@" <&- >&- 2>&-', "sh")  # Python then sets all three to None
START_PLUGIN = """
import json, os, sys
from pathlib import Path
from unittest.mock import Mock
import qgis.core, qgis.gui, qgis.utils
from qgis.PyQt.QtWidgets import QMainWindow

plugins, report, parameters = sys.argv[1:]
application = qgis.core.QgsApplication([], True)
application.initQgis()
window, bar = QMainWindow(), qgis.gui.QgsMessageBar()
qgis.utils.iface = Mock(mainWindow=lambda: window, messageBar=lambda: bar)
sys.path.insert(0, plugins)
qgis.utils.plugin_paths = [plugins]
qgis.utils.updateAvailablePlugins()
seen = {"started": qgis.utils.loadPlugin("slopescreen") and qgis.utils.startPlugin("slopescreen")}
seen["message"] = bar.currentItem() and bar.currentItem().text()
seen["streams"] = [stream is not None for stream in (sys.stdout, sys.stderr)]
algorithm = application.processingRegistry().createAlgorithmById("slopescreen:screen_corridor")
if algorithm:
    context, feedback = qgis.core.QgsProcessingContext(), qgis.core.QgsProcessingFeedback()
    seen["ran"] = algorithm.run(json.loads(parameters), context, feedback)[1]
del algorithm
seen["unloaded"] = qgis.utils.unloadPlugin("slopescreen")
try:
    seen["has_child"] = os.waitpid(-1, os.WNOHANG) is not None
except ChildProcessError:
    seen["has_child"] = False
Path(report).write_text(json.dumps(seen))
"""


def run(*command, cwd, status=0, **variables):
    dropped = ("PYTHONPATH", "QGIS_CUSTOM_CONFIG_PATH", "VIRTUAL_ENV", "GIT_", "SLOPESCREEN_")
    environment = {k: v for k, v in os.environ.items() if not k.startswith(dropped)}
    environment |= {"PATH": PATH, "XDG_DATA_HOME": str(cwd / "data")}
    environment |= {name: str(value) for name, value in variables.items()}
    if "PYTHONPATH" in environment or command[0] == QGIS_PROCESS:
        given = filter(None, [environment.get("PYTHONPATH"), *QGIS_PATH])
        environment["PYTHONPATH"] = os.pathsep.join(given)
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def without(package, folder):
    """A PYTHONPATH on which no process, a worker included, can find the package."""
    (folder / "hidden").mkdir()
    (folder / "hidden" / "sitecustomize.py").write_text(
        f"import sys\nsys.modules[{package!r}] = None\n"
    )
    return folder / "hidden"


def installed(wheel, folder, with_qgis):
    venv.create(folder / "venv", system_site_packages=with_qgis, symlinks=True)
    python = folder / "venv" / "bin" / "python"
    run(*PIP, "--python", python, "install", "--no-compile", *OFFLINE, wheel, cwd=folder)
    return python.with_name("slopescreen")


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    return build_zip(tmp_path_factory.mktemp("dist"))


@pytest.fixture(scope="module")
def archive_with_kernels(tmp_path_factory):
    """This computer's kernels stand in for zig's."""
    return build_zip(tmp_path_factory.mktemp("dist"), sorted(FOLDER.glob("kernel-*")))


@pytest.fixture
def plugins(archive, tmp_path):
    folder = plugins_folder(tmp_path / "data")
    shutil.unpack_archive(archive, folder)
    return folder


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working files, committed elsewhere, so that a build leaves nothing in the checkout."""
    folder = tmp_path_factory.mktemp("any-name")
    listed = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in listed.stdout.split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    commit = ["-c", "user.name=test", "-c", "user.email=", "commit", "--message=Copy"]
    for arguments in (["init"], ["add", "."], commit):
        run("git", *arguments, cwd=folder, GIT_CONFIG_GLOBAL=os.devnull)
    return folder


def build_wheel(repository, folder, **variables):
    """The wheel, and what its build said."""
    command = (*PIP, "wheel", "--verbose", *OFFLINE, f"--wheel-dir={folder}", ".")
    done = run(*command, cwd=repository, **QUICK_BUILD, **variables)
    return next(folder.glob("*.whl")), done.stdout + done.stderr


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    return build_wheel(repository, tmp_path_factory.mktemp("dist"))[0]


class Job:
    """A short road, and what the checkout makes of it."""

    def __init__(self, site):
        dem = site.road_terrain()
        roads = site.layer("roads", ["LINESTRING (0 -10, 0 10)"])
        self.site = site
        self.expected = {}
        for engine in ("compiled", "numpy"):
            self.expected[engine] = [r["fos"] for r in site.screen(roads, dem=dem, engine=engine)]
            site.output.unlink()
        assert self.expected["compiled"] != pytest.approx(self.expected["numpy"], 1e-9)
        self.parameters = site.parameters(dem=dem, roads=roads, half_width=50)
        self.flags = flags(**self.parameters)

    def check(self, engine):
        expected = self.expected[engine]
        assert expected and all(expected)
        assert [row["fos"] for row in self.site.rows("sections")] == pytest.approx(expected, 1e-9)


@pytest.fixture
def job(site):
    return Job(site)


def start_plugin(plugins, folder, missing, parameters=None, launcher=()):
    report = folder / "seen.json"
    command = (SYSTEM_PYTHON, "-c", START_PLUGIN, plugins, report, json.dumps(parameters))
    run(*launcher, *command, cwd=folder, PYTHONPATH=without(missing, folder))
    return json.loads(report.read_text())


def sources(*packages):
    found = (path for package in packages for path in (ROOT / package).rglob("*.py"))
    others = *(ROOT / "icons").iterdir(), *(ROOT / "solver" / "kernel" / "c").iterdir()
    names = ["__init__.py", "metadata.txt", *(p.relative_to(ROOT) for p in (*found, *others))]
    return {f"slopescreen/{name}" for name in names}


def native_kernels():
    return {
        f"{KERNEL_FOLDER}/{build.name}"
        for build in BUILDS
        if build == Build.native(needs_avx2=build.needs_avx2)
    }


def packed_names(path):
    with zipfile.ZipFile(path) as packed:
        return {name for name in packed.namelist() if ".dist-info/" not in name}


def screen_in_profile(job, folder):
    """What QGIS said."""
    given = [f"--{name}={value}" for name, value in job.parameters.items()]
    run(QGIS_PROCESS, "plugins", "enable", "slopescreen", cwd=folder)
    done = run(QGIS_PROCESS, "run", "slopescreen:screen_corridor", *given, cwd=folder)
    return done.stdout + done.stderr


def test_the_zip_keeps_the_plugin_repositorys_rules(archive):
    assert archive.stat().st_size < 25e6
    with zipfile.ZipFile(archive) as packed:
        texts = {name: packed.read(name).decode("utf-8") for name in packed.namelist()}
    assert set(texts) == sources("plugin", "solver", "ui") | {"slopescreen/LICENSE"}
    parser = configparser.ConfigParser()
    parser.read_string(texts["slopescreen/metadata.txt"])
    metadata = parser["general"]
    assert all(metadata[key] for key in ("name", "description", "author"))
    assert archive.name == f"slopescreen-{slopescreen.__version__}.zip"
    assert (metadata["qgisMinimumVersion"], metadata["qgisMaximumVersion"]) == ("3.22", "4.99")
    assert all(name in metadata["about"] for name in ("numpy", "shapely", "pyproj", "matplotlib"))
    assert f"slopescreen/{metadata['icon']}" in texts


def test_the_other_zip_adds_only_the_kernels(archive, archive_with_kernels, tmp_path):
    assert archive_with_kernels.name == f"slopescreen-{slopescreen.__version__}-with-kernels.zip"
    assert packed_names(archive_with_kernels) == packed_names(archive) | native_kernels()
    copies = [Path(shutil.copy(kernel, tmp_path)) for kernel in FOLDER.glob("kernel-*")]
    assert build_zip(tmp_path, copies[::-1]).read_bytes() == archive_with_kernels.read_bytes()


@pytest.mark.parametrize("system", ["linux", "win32", "darwin"])
@pytest.mark.parametrize("machine", ["x86_64", "AMD64", "aarch64", "arm64", "ARM64"])
def test_each_platform_looks_for_a_kernel_that_make_zip_builds(system, machine, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr("sys.platform", system)
        patch.setattr("platform.machine", lambda: machine)
        wanted = Build.native()
    assert wanted in BUILDS


def test_the_zip_screens_a_road_in_an_empty_profile_and_says_it_has_no_kernel(
    plugins, job, tmp_path
):
    assert screen_in_profile(job, tmp_path).count("The compiled search cannot be used") == 1
    job.check("numpy")


def test_a_kernel_from_the_zip_runs_though_unpacking_dropped_its_right_to(
    archive_with_kernels, job, tmp_path
):
    folder = plugins_folder(tmp_path / "data")
    shutil.unpack_archive(archive_with_kernels, folder)
    assert not any(os.access(folder / name, os.X_OK) for name in native_kernels())
    assert "compiled search" not in screen_in_profile(job, tmp_path)
    job.check("compiled")


def test_the_zip_runs_as_on_windows_with_no_rasterio_and_no_streams(
    archive_with_kernels, job, tmp_path
):
    plugins = plugins_folder(tmp_path / "data")
    shutil.unpack_archive(archive_with_kernels, plugins)
    seen = start_plugin(plugins, tmp_path, "rasterio", job.parameters, NO_STREAMS)
    assert seen["streams"] == [False, False]
    assert seen["started"] and seen["ran"] and seen["unloaded"] and not seen["message"]
    assert not seen["has_child"]  # Windows cannot upgrade a plugin whose kernel is running
    job.check("compiled")


@pytest.mark.parametrize("package", ["shapely", "pyproj"])
def test_the_zip_loads_with_a_package_missing_and_says_what_to_install(plugins, tmp_path, package):
    seen = start_plugin(plugins, tmp_path, package)
    assert seen["started"] and seen["unloaded"]
    assert f"{INSTALL}{package}" in seen["message"]


def test_the_wheel_holds_every_module(wheel):
    """Its packages are listed by hand in pyproject.toml."""
    added = native_kernels() | {"slopescreen/py.typed"}
    assert packed_names(wheel) == sources("cli", "plugin", "solver", "ui") | added
    assert wheel.name.endswith(f"-py3-none-{sysconfig.get_platform().replace('-', '_')}.whl")


@pytest.mark.parametrize("compiler, cause", [("no-cc", "will not start"), ("false", "failed")])
def test_a_wheel_is_built_with_no_working_compiler(compiler, cause, wheel, repository, tmp_path):
    """The kernels that the first wheel left in the build folder must not get into it."""
    pure, said = build_wheel(repository, tmp_path, CC=compiler)
    assert f"will search with numpy, which is slower, because {compiler} {cause}" in said
    assert pure.name.endswith("-py3-none-any.whl")
    assert packed_names(pure) == packed_names(wheel) - native_kernels()


def test_a_source_distribution_has_all_that_builds_the_kernel(repository, tmp_path):
    script = "import sys, setuptools.build_meta as backend; backend.build_sdist(sys.argv[1])"
    run(sys.executable, "-c", script, tmp_path, cwd=repository)
    with tarfile.open(next(tmp_path.glob("*.tar.gz"))) as packed:
        names = {f"slopescreen/{name.partition('/')[2]}" for name in packed.getnames()}
    assert names >= sources("cli", "plugin", "solver", "ui") | {"slopescreen/setup.py"}
    assert KERNEL_FOLDER not in names


def test_the_wheel_screens_a_road_with_no_rasterio_and_no_streams(wheel, job, tmp_path):
    command, hidden = installed(wheel, tmp_path, with_qgis=True), without("rasterio", tmp_path)
    run(*NO_STREAMS, command, "screen", *job.flags, "--workers=2", cwd=tmp_path, PYTHONPATH=hidden)
    job.check("compiled")


def test_the_wheel_solves_a_section_with_numpy_alone(wheel, tmp_path, capsys):
    command = installed(wheel, tmp_path, with_qgis=False)
    packages = next((tmp_path / "venv").glob("lib/python*/site-packages"))
    (packages / "numpy").symlink_to(Path(np.__file__).parent)
    section = shutil.copy(ROOT / "docs" / "examples" / "cutting.json", tmp_path)
    found = json.loads(run(command, "solve", section, "--json", cwd=tmp_path).stdout)
    assert main(["solve", section, "--json"]) == 0
    expected = json.loads(capsys.readouterr().out)
    assert [each["fos"] for each in found] == pytest.approx([each["fos"] for each in expected])
    assert "needs QGIS" in run(command, "screen", cwd=tmp_path, status=2).stderr
    refused = run(command, "solve", section, "--figure=a.png", cwd=tmp_path, status=2)
    assert "-m pip install matplotlib" in refused.stderr


def test_a_git_url_gives_a_command_that_screens_a_road(repository, job, tmp_path):
    target, url = tmp_path / "installed", f"git+{repository.as_uri()}"
    run(
        *PIP,
        "install",
        "--no-compile",
        *OFFLINE,
        "--target",
        target,
        url,
        cwd=tmp_path,
        **QUICK_BUILD,
    )
    command = (SYSTEM_PYTHON, target / "bin" / "slopescreen", "screen", *job.flags)
    run(*command, cwd=tmp_path, PYTHONPATH=target)
    job.check("compiled")
    path = f"{target}{os.pathsep}{without('pyproj', tmp_path)}"
    refused = run(*command, cwd=tmp_path, status=2, PYTHONPATH=path)
    assert f"{INSTALL}pyproj" in refused.stderr


def test_the_metadata_has_the_packages_version():
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    assert metadata["general"]["version"] == slopescreen.__version__
