import json

import numpy as np
import pytest
from maps import hillside

from slopescreen.plugin.screening import problem
from slopescreen.solver import solve
from slopescreen.solver.methods import METHODS
from slopescreen.solver.section_file import loads


def test_the_fill_undermines_the_road_and_the_cut_stands_above_it(site):
    rows = site.screen()
    assert [row["chainage_m"] for row in rows] == pytest.approx([10, 30, 50], abs=0.01)
    left, right = site.rows("slips")[:2]
    assert (left["side"], left["threat"]) == ("left", "undermines")
    assert (right["side"], right["threat"]) == ("right", "above")
    assert (rows[0]["fos_left"], rows[0]["fos_right"]) == (left["fos"], right["fos"])
    assert rows[0]["fos"] == site.rows("road")[0]["fos"] == min(left["fos"], right["fos"])
    fill, cut = site.lines("slips")[:2]
    assert fill[-1, 0] < fill[0, 0] < 0 < cut[-1, 0] < cut[0, 0]
    assert np.ptp(np.vstack(site.lines("road"))[:, 1]) == pytest.approx(60, abs=0.01)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_screens_and_its_rows_solve_again(site, method):
    (row,) = site.screen(method=method, spacing=60, water_depth=3)
    section, analyses = loads(row["section_file"])
    again = [solve(section, analysis).fos for analysis in analyses]
    assert len(again) == 2 and all(again)
    assert again == pytest.approx([row["fos_left"], row["fos_right"]], rel=1e-5)
    assert site.rows("slips")[0]["method"] == method


@pytest.mark.parametrize(("rise", "counts"), [(4, False), (18, True)])
def test_a_far_slope_counts_only_if_its_debris_could_reach_the_road(site, rise, counts):
    def level(x, y):
        return np.interp(x, [-70, 30, 30 + rise / 2, 70], [100, 100, 100 + rise, 100 + rise])

    (row,) = site.screen(level=level, spacing=60, half_width=65)
    assert (row["fos"] < 1) == counts
    assert row["fos"] is not None  # the search finds the lowest that does threaten, not nothing


def test_a_slip_that_falls_away_must_reach_the_set_back(site):
    def level(x, y):
        return np.interp(x, [-70, -24, -18, 70], [94, 94, 100, 100])

    site.screen(level=level, spacing=60, set_back=3)
    left = site.rows("slips")[0]
    assert (left["threat"], left["entry_x_m"]) == ("undermines", pytest.approx(-6.5, abs=0.05))


def test_hot_spots_are_continuous_stretches_ranked_by_their_lowest_factor(site):
    def level(x, y):
        height = np.interp(y, [-50, -21, -19, -1, 1, 19, 21, 50], [4, 4, 0.5, 0.5, 8, 8, 0.5, 0.5])
        return 100 + height * np.clip((x - 4) / 8, 0, 1)

    site.screen(["LINESTRING (0 -40, 0 40)"], level, spacing=10, fan=0)
    spots = site.rows("hotspots")
    assert [(s["rank"], s["side"], round(s["from_m"]), round(s["to_m"])) for s in spots] == [
        (1, "right", 40, 60),
        (2, "right", 0, 20),
    ]
    worst = site.rows("sections")[spots[0]["section_id"] - 1]
    assert spots[0]["fos"] == worst["fos"] < spots[1]["fos"] < 1.5


def test_level_ground_and_road_off_the_terrain_have_statuses(site):
    rows = site.screen(["LINESTRING (0 0, 0 160)"], lambda x, y: 0 * x + 50, spacing=80)
    assert [(row["fos"], row["status"][:10]) for row in rows] == [
        (None, "no slope: "),
        (None, "no terrain"),
    ]


def test_threads_give_the_same_rows(site):
    def level(x, y):
        return hillside(x, y) + np.sin(y / 7 + x / 9)

    threaded, alone = (site.screen(level=level, spacing=3, workers=count) for count in (3, 1))
    assert [row["status"] for row in alone] == ["ok"] * 20
    assert threaded == alone


def test_the_run_table_records_inputs_and_every_setting(site):
    site.screen(spacing=60)
    (run,) = site.rows("run")
    assert run["format_version"] == 3
    assert set(json.loads(run["inputs"])) == {"DEM", "ROADS", "SOILS"}
    settings = json.loads(run["settings"])
    assert (settings["SPACING"], settings["MIN_DEPTH"], settings["METHOD"]) == (60, 1, "bishop")
    assert "No water table" in run["warnings"]


def test_a_fault_in_the_program_keeps_its_traceback_and_spoils_one_section(site, monkeypatch):
    whole = problem.build_sections

    def broken_at_30_m(below, cuts):
        return 1 / 0 if any("30 m" in cut.title for cut in cuts) else whole(below, cuts)

    monkeypatch.setattr(problem, "build_sections", broken_at_30_m)
    assert [row["status_code"] for row in site.screen()] == ["ok", "failed", "ok"]
    (told,) = (message for message in site.messages if "Traceback" in message)
    assert "in broken_at_30_m" in told and "ZeroDivisionError" in told


def test_every_note_is_a_row_with_its_code_and_severity(site):
    site.screen(half_width=15)
    notes = site.rows("notes")
    assert ("dry", "unsafe") in {(n["code"], n["severity"]) for n in notes if not n["section_id"]}
    assert "section_end" in {note["code"] for note in notes}
    for slip in site.rows("slips"):
        own = [
            n for n in notes if all(n[k] == slip[k] for k in ("section_id", "side", "mechanism"))
        ]
        listed = [note["text"] for note in own if note["severity"] != "info"]
        assert " ".join(listed) == slip["notes"]
