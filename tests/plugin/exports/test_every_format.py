"""What every format must cope with."""

import sqlite3
from contextlib import closing

import pytest
from exported import FORMATS, changed, export

from slopescreen.plugin.output.geopackage.reading.result_file import open_results
from slopescreen.plugin.output.request import Request


@pytest.fixture(scope="module")
def earlier(corridor, tmp_path_factory):
    """With no optional tables or columns, no hot spots, and a piece of road with no geometry."""
    path = changed(
        corridor,
        tmp_path_factory.mktemp("earlier"),
        *("DELETE FROM hotspots", "DELETE FROM slips WHERE section_file IS NOT NULL"),
        *("UPDATE road SET geom = NULL WHERE fid = 2", "DROP TABLE water_rise"),
    )
    lacking = {"sections": ["turn_deg", "water_source"], "hotspots": ["load_case", "pf"]}
    lacking["slips"] = ["turn_deg", "search", "section_file", "shape"]
    with closing(sqlite3.connect(path)) as database:
        for table, columns in lacking.items():
            for column in columns:
                database.execute(f"ALTER TABLE {table} DROP COLUMN {column}")
    return path


@pytest.mark.parametrize("ending", FORMATS)
def test_a_file_of_the_earlier_release_exports_with_progress(earlier, tmp_path, ending):
    shares = []
    path, _ = export(earlier, tmp_path, ending, progress=shares.append)
    assert path.stat().st_size and all(own.name.startswith("x") for own in tmp_path.iterdir())
    assert shares and shares == sorted(shares) and 0 <= shares[0] <= shares[-1] <= 1


@pytest.mark.parametrize("ending", FORMATS)
def test_a_full_disk_is_an_error(corridor, tmp_path, ending):
    resource = pytest.importorskip("resource")
    results = open_results(str(corridor.output))
    request = Request(results, styles=FORMATS[ending].styles(results))
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (600, limits[1]))
    try:
        with pytest.raises(OSError):
            FORMATS[ending].write(request, str(tmp_path / f"x.{ending}"))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
