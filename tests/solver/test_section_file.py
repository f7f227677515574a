import json
import pickle
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from slopes import CIRCLE, rough_slopes, slope, soil

from slopescreen.solver import (
    Analysis,
    InputError,
    Section,
    read_section_file,
    solve,
    write_section_file,
)
from slopescreen.solver.section_file import dumps, loads

ANALYSES = [{"method": "bishop", "surface": CIRCLE}]


def text(**changes):
    return json.dumps({**slope(), "analyses": ANALYSES, **changes})


@given(rough_slopes())
def test_round_trip(data):
    section, analyses = Section.from_dict(data), (Analysis("gle", search="circular", slices=30),)
    assert loads(dumps(section, analyses)) == (section, analyses)
    assert hash(pickle.loads(pickle.dumps(section))) == hash(section)


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"surcharge": []}, "surcharge: .*Did you mean surcharges"),
        ({"version": 2}, "version"),
        ({"units": "metric"}, "units"),
        ({"ground": [[0, 0], [5, 1], [4, 2]]}, r"ground\[2\]: x goes back"),
        ({"ground": [[0, 0], [5, "1"]]}, r"ground\[1\]\[1\]"),
        ({"ground": [[0.0, 0.0], [5.0, float("nan")]]}, r"ground\[1\]\[1\]"),
        ({"ground": [[float(x), 0.0] for x in range(20_001)]}, "ground: .*at most 20,000"),
        ({"base": 50}, "base"),
        ({"materials": {"soil": soil(friction_angle=90)}}, "materials.soil.friction_angle"),
        ({"materials": {"soil": soil(cohesion=-1)}}, "materials.soil.cohesion"),
        ({"materials": {"soil": soil(cohesion=True)}}, "materials.soil.cohesion"),
        ({"materials": {"soil": {"unit_weight": 20, "cohesion": 5}}}, "soil.friction_angle"),
        ({"materials": {"soil": soil(ru=0.2, pore_pressure=5)}}, "soil.pore_pressure"),
        ({"materials": {"soil": soil(cohesion_gradient=2)}}, "soil.cohesion_datum"),
        ({"materials": {"soil": soil(power_curve={"a": 1, "b": 1})}}, "soil.cohesion"),
        ({"materials": {"soil": soil(saturated_unit_weight=10)}}, "soil.saturated_unit_weight"),
        ({"layers": [{"material": "sand"}]}, r"layers\[0\].material"),
        ({"layers": [{"material": "soil"}] * 2}, r"layers\[1\].top"),
        (
            {"zones": [{"material": "soil", "polygon": [[0, 0], [9, -5], [9, 0], [0, -5]]}]},
            r"zones\[0\].polygon",
        ),
        ({"pressure_points": [[0, 0, 1], [1, 1, 1], [2, 2, 1]]}, "pressure_points"),
        ({"surcharges": [{"from": 9, "to": 1, "pressure": 1}]}, r"surcharges\[0\].to"),
        ({"line_loads": [{"x": 900, "force": 1}]}, r"line_loads\[0\]"),
        ({"tension_crack": {"depth": 1, "water_fill": 50}}, "tension_crack.water_fill"),
        ({"analyses": []}, "analyses"),
        ({"analyses": [{"method": "bishops", "search": "circular"}]}, r"analyses\[0\].method"),
        ({"analyses": [{"method": "bishop"}]}, r"analyses\[0\]: it needs"),
        ({"analyses": [{**ANALYSES[0], "side_function": "constant"}]}, "side_function"),
        ({"analyses": [{**ANALYSES[0], "limits": {"min_depth": 1}}]}, "limits"),
        ({"analyses": [{"method": "bishop", "surface": {"circle": [0, 0, -1]}}]}, r"circle\[2\]"),
    ],
)
def test_a_fault_is_refused_with_its_place(changes, place):
    with pytest.raises(InputError, match=place):
        loads(text(**changes))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b'{\n"ground": [1,,]}', "line 2, column 14"),
        (b"", "line 1"),
        (b"[]", "JSON object"),
        (b'{"base": 1, "base": 2}', "twice"),
        (b"[" * 100_000, "nested"),
        ('{"title": "Böschung"}'.encode("utf-16")[:-1], "not utf-16"),
    ],
    ids=range(6),
)
def test_a_malformed_file_is_refused_by_name(tmp_path, content, words):
    path = tmp_path / "bad.json"
    path.write_bytes(content)
    with pytest.raises(InputError, match=f"bad.json: .*{words}"):
        read_section_file(path)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_encodings(tmp_path, encoding):
    section, analyses = loads(text(title="Böschung"))
    path = tmp_path / "section.json"
    write_section_file(path, section, analyses)
    path.write_bytes(path.read_text(encoding="utf-8").encode(encoding))
    assert read_section_file(path) == (section, analyses)


def _places(value):
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield value, key
        if isinstance(item, (dict, list)):
            yield from _places(item)


@settings(max_examples=400)
@given(
    rough_slopes(),
    st.integers(0, 10**6),
    st.sampled_from([None, "", "x", True, [], {}, [[]], 0, -1, 1e-12, 1e8, -1e8, 1e400, 10**400]),
)
def test_any_one_wrong_value_gives_an_error_or_a_finite_result(section, choice, value):
    data = json.loads(json.dumps({**section, "analyses": [{"method": "gle", "surface": CIRCLE}]}))
    places = list(_places(data))
    parent, key = places[choice % len(places)]
    parent[key] = value
    try:
        section, (analysis,) = loads(json.dumps(data))
    except InputError as error:
        assert error.place and error.remedy
    else:
        result = json.loads(json.dumps(solve(section, analysis).to_dict(), allow_nan=False))
        assert (result["status"] == "ok") == bool(result["fos"])


def test_the_solver_and_its_command_need_only_numpy(tmp_path):
    path = tmp_path / "section.json"
    path.write_text(text())
    program = (
        "import sys\n"
        "for name in 'qgis PyQt5 osgeo shapely pyproj rasterio matplotlib scipy'.split():\n"
        "    sys.modules[name] = None\n"
        "from slopescreen.cli.main import main\n"
        "sys.exit(main(['solve', sys.argv[1], '--json', '--csv', sys.argv[1] + '.csv']))"
    )
    done = subprocess.run([sys.executable, "-c", program, path], capture_output=True, cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, b"")
    assert json.loads(done.stdout)[0]["status"] == "ok"


def test_a_file_as_notepad_saves_it_and_a_person_types_it(tmp_path):
    analysis = {"method": " Bishop", "search": "CIRCULAR", "slices": None}
    text = json.dumps({**slope(title="Böschung"), "analyses": [analysis]}, ensure_ascii=False)
    (tmp_path / "a.json").write_bytes(text.encode("cp1252"))
    section, (read,) = read_section_file(tmp_path / "a.json")
    assert (section.title, read.to_dict()) == (
        "Böschung",
        {"method": "bishop", "search": "circular"},
    )
