"""A user's own columns outlive a run, an edited file says so, and no password is passed on."""

import json
import shutil
import zipfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from maps import execute
from pypdf import PdfReader

from slopescreen.plugin.credentials import without_passwords
from slopescreen.plugin.output.geopackage.reading.result_file import open_results
from slopescreen.plugin.output.geopackage.reading.stored_results import read_run
from slopescreen.plugin.output.geopackage.tables import MECHANISM_SLIPS, SLOPES

STORED = Path(__file__).parents[1] / "stored"
SEEN = 'Seen <by> "us"'
QUOTED = '"Seen <by> ""us"""'


def annotate(site):
    execute(
        site.output,
        f"ALTER TABLE slopes ADD COLUMN {QUOTED} TEXT",
        f"UPDATE slopes SET {QUOTED} = '=cracks on the ' || side",
        "ALTER TABLE sections ADD COLUMN visited DATE",
        "UPDATE sections SET visited = '2026-03-0' || section_id WHERE section_id < 3",
    )


def test_columns_go_to_the_rows_at_the_same_place(site):
    site.screen(spacing=30)
    annotate(site)
    assert open_results(str(site.output)).edited is None
    before = {row["chainage_m"]: row["visited"] for row in site.rows("sections") if row["visited"]}
    rows = site.screen(spacing=10)
    assert {row["chainage_m"]: row["visited"] for row in rows if row["visited"]} == before
    assert all(row[SEEN] == f"=cracks on the {row['side']}" for row in site.rows("slopes"))
    assert open_results(str(site.output)).edited is None


def test_a_reversed_road_keeps_each_note_on_its_own_slope(site):
    site.screen(spacing=20)
    annotate(site)
    before = {row["kind"]: row[SEEN] for row in site.rows("slopes")}
    site.screen(["LINESTRING (0 30, 0 -30)"], spacing=20)
    assert {row["kind"]: row[SEEN] for row in site.rows("slopes")} == before


def test_what_has_no_row_is_kept_and_exported(site):
    site.screen(spacing=20)
    annotate(site)
    count = len(site.rows("slopes")) + 2
    for _ in range(2):
        site.screen(["LINESTRING (40 -30, 40 30)"], spacing=20)
        assert len(site.rows("kept_rows")) == count and "kept_rows" in site.log
    assert "=cracks" in site.export("a.kml").read_text(encoding="utf-8")
    with zipfile.ZipFile(site.export("a.xlsx")) as book:
        assert any(b"=cracks" in book.read(name) for name in book.namelist())
    assert len(site.rows("kept_rows", site.export("a.gpkg"))) == count
    site.export("a.shp")
    assert b"=cracks" in (site.folder / "a_kept_rows.dbf").read_bytes()
    site.export("a.geojson")
    kept = json.loads((site.folder / "a_kept_rows.geojson").read_text(encoding="utf-8"))
    assert any(feature["properties"][SEEN] for feature in kept["features"])


def test_a_column_of_release_0_1_0_that_has_a_name_of_ours_is_kept(site):
    shutil.copy(STORED / "results-1-later.gpkg", site.output)
    execute(
        site.output,
        "ALTER TABLE slips ADD COLUMN mechanism TEXT",
        "UPDATE slips SET mechanism = 'creep'",
    )
    count = len(site.rows("slips"))
    site.screen(spacing=20)
    rows = site.rows("slips") + site.rows("kept_rows")
    assert sum("creep" in row.values() for row in rows) == count


EDITS = [
    "DELETE FROM hotspots",
    "DELETE FROM sections WHERE section_id = 1",
    "INSERT INTO hotspots (rank, side) VALUES (9, 'left')",
]


@pytest.mark.parametrize("edit", [*EDITS, "UPDATE road SET fos = 2", "DELETE FROM slopes"])
def test_an_edited_file_says_so_in_every_export(site, edit):
    site.screen(spacing=30)
    execute(site.output, edit)
    assert read_run(str(site.output)).warnings[0].code == "edited_file"
    for ending in ("kml", "dxf", "xlsx", "pdf"):
        file = site.export(f"a.{ending}", worst=1)
        assert "were edited" in site.log
    words = " ".join(page.extract_text() for page in PdfReader(file).pages)
    assert "edited" in words and "stretch on which" not in " ".join(words.split())


@pytest.mark.parametrize("edit", EDITS)
def test_an_edited_file_of_release_0_1_0_is_known_too(site, edit):
    shutil.copy(STORED / "results-1-first.gpkg", site.output)
    assert open_results(str(site.output)).edited is None
    execute(site.output, edit)
    assert open_results(str(site.output)).edited


@given(st.text("abcXYZ019_-.%$", min_size=6, max_size=20).map("qz{}".format))
def test_no_form_of_source_keeps_its_password(word):
    for source in (
        f"PG:host=db user=me password={word} table=t",
        f"dbname='x' password='{word} 2' key='id'",
        f"a.gpkg|option:PASSWORD={word} two|layername=a",
        f"/vsicurl/https://me:{word}@localhost/a.tif",
        f"/vsicurl/https://localhost/a.tif?sv=1&sig={word}",
        f"/vsis3/b/a.tif|credential:AWS_SECRET_ACCESS_KEY={word}",
        f"MSSQL:server=s;PWD={word};",
        f"OCI:me/{word}@db",
    ):
        assert word not in without_passwords(source)
    assert without_passwords(f"/data/{word}.tif|layername=a") == f"/data/{word}.tif|layername=a"


def test_a_password_reaches_no_file(site):
    roads = site.layer("roads", ["LINESTRING (0 -30, 0 30)"]) + "|option:PASSWORD=hunter22"
    site.screen(roads, dem=site.road_terrain() + "|option:PWD=hunter22", spacing=30)
    assert b"hunter22" not in site.output.read_bytes()
    execute(site.output, """UPDATE run SET inputs = replace(inputs, '***', 'hunter22')""")
    assert b"hunter22" not in site.export("a.gpkg").read_bytes()
    with zipfile.ZipFile(site.export("a.xlsx")) as book:
        assert not any(b"hunter22" in book.read(name) for name in book.namelist())


def test_a_column_of_format_2_whose_name_is_now_ours_stays_the_users(site):
    shutil.copy(STORED / "results-2.gpkg", site.output)
    mine = {"engine": "diesel", "my_engine": "petrol", "own_columns": "{}"}
    for name, value in mine.items():
        execute(
            site.output,
            f"ALTER TABLE run ADD COLUMN {name} TEXT",
            f"UPDATE run SET {name} = '{value}'",
        )
    renamed = {"my_my_engine": "diesel", "my_engine": "petrol", "my_own_columns": "{}"}
    for path in (site.output, site.export("a.gpkg")):
        results = open_results(str(path))
        assert results.edited is None and results.run["engine"] is None
        assert {f.name: results.run[f.name] for f in results.added["run"].values()} == renamed
    site.screen(spacing=20)
    assert open_results(str(site.output)).run["engine"] in ("numpy", "compiled")
    (kept,) = site.rows("kept_rows")
    assert set(mine.values()) <= set(kept.values())


def test_a_release_may_add_columns_and_tables_within_the_format(site):
    """The file is made to look older than this release in two ways, and newer in two."""
    site.screen(spacing=30)
    (run,) = site.rows("run")
    own, contents = json.loads(run["own_columns"]), json.loads(run["contents"])
    own["slopes"].remove("reason")  # so the column of that name is a user's
    own["slopes"].append("later")
    own["later_table"], contents["later_table"] = ["section_id"], [0, 0]
    del own["mechanisms"], contents["mechanisms"]
    execute(
        site.output,
        "DROP TABLE mechanisms",
        "ALTER TABLE slopes ADD COLUMN later TEXT",
        "UPDATE slopes SET reason = 'mine', later = 'theirs'",
        f"UPDATE run SET own_columns = '{json.dumps(own)}', contents = '{json.dumps(contents)}'",
    )
    results = open_results(str(site.output))
    assert results.edited is None and not list(results.rows(MECHANISM_SLIPS))
    slope = next(results.rows(SLOPES))
    assert (slope["reason"], slope["my_reason"]) == (None, "mine") and "later" not in slope.cells
    assert read_run(str(site.output)).slopes[0].reason is None
    site.screen(spacing=30)
    slope = site.rows("slopes")[0]
    assert slope["my_reason"] == "mine" and "F = " in slope["reason"] and "later" not in slope
