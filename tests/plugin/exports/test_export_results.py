"""What the export algorithm refuses, and what it leaves when it fails."""

import os
import shutil
from pathlib import Path

import pytest
from maps import Map
from qgis.core import (
    QgsProcessingException,
)

from slopescreen.cli.main import main
from slopescreen.plugin.output.exports import formats
from slopescreen.plugin.processing.algorithms.export_results import section_ids


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    site = Map(tmp_path_factory.mktemp("exported"))
    site.screen()
    return site


def test_a_failed_export_leaves_the_old_files(run, tmp_path, monkeypatch):
    def write(request, path):
        open(path, "w").close()
        raise OSError(28, "No space left on device")

    run.export(tmp_path / "out.csv")
    (tmp_path / "out_slips.csv").unlink()
    (tmp_path / "out_slips.csv").mkdir()
    for own in filter(Path.is_file, tmp_path.iterdir()):
        own.write_text("old")  # or a second export of the same results would look the same
    before = set(tmp_path.iterdir())
    with pytest.raises(QgsProcessingException, match="nothing was changed"):
        run.export(tmp_path / "out.csv")
    monkeypatch.setitem(formats.FORMATS, ".csv", formats.Format("", write))
    with pytest.raises(QgsProcessingException, match="No space left"):
        run.export(tmp_path / "out.csv")
    assert set(tmp_path.iterdir()) == before
    assert {own.read_text() for own in before if own.is_file()} == {"old"}


@pytest.mark.parametrize(
    ("name", "given", "words"),
    [
        ("dem.tif", {}, "dem.tif: it is the results, or one of their inputs"),
        ("out.gpkg", {}, "it is the results"),
        ("mine.gpkg", {}, r"it holds other data \(roads\)"),
        ("a.docx", {}, "not a format"),
        ("no/a.pdf", {}, "cannot be written"),
        ("a.pdf", {"sections": "9"}, "it has no section 9"),
        ("a.pdf", {"sections": "1-99999999"}, "over 200"),
        ("a.pdf", {"title_block": __file__}, "not a QGIS layout template"),
        ("a.pdf", {"results": __file__}, "test_export_results.py: it cannot be read as results"),
    ],
)
def test_refusals(run, name, given, words):
    shutil.copy(run.folder / "roads.gpkg", run.folder / "mine.gpkg")
    with pytest.raises(QgsProcessingException, match=words):
        run.export(name, worst=0, **given)
    assert not [own for own in os.listdir(run.folder) if own.startswith((".unf", "a."))]


def test_the_command_refuses_a_strangers_geopackage_by_name(run, capsys):
    assert (
        main(["export", f"--results={run.folder}/roads.gpkg", f"--output={run.folder}/a.pdf"]) == 2
    )
    assert "roads.gpkg: it holds no Slope Screen results" in capsys.readouterr().err


def test_section_ids():
    assert section_ids("12, 3 - 5;12") == (12, 3, 4, 5)


def test_a_strangers_file_beside_the_output_is_not_written_over(run, tmp_path):
    (tmp_path / "mine_summary.csv").write_text("mine")
    with pytest.raises(QgsProcessingException, match="the export would write over it"):
        run.export(tmp_path / "mine.csv")
    assert [own.read_text() for own in tmp_path.iterdir()] == ["mine"]
