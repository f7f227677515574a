"""Compact JSON is read back exactly, and is no longer than it need be."""

import json

import numpy as np
from hypothesis import example, given
from hypothesis import strategies as st
from slopes import CIRCLE, rough_slopes

from slopescreen.solver import Analysis, Section, values
from slopescreen.solver.compact_json import compact_json
from slopescreen.solver.section_file import dumps, loads

numbers = st.one_of(
    st.integers(-10_001_000, 10_001_000).map(lambda millimetres: millimetres / 1000),
    st.integers(-1500, 1500).map(lambda millimetres: millimetres / 1000),
    st.floats(-1e9, 1e9),
)
lines = st.lists(st.tuples(numbers, numbers), min_size=10, max_size=20)
EDGES = [0.0, -0.001, 0.01, -0.1, 9999.999, -9999.999, 1e4, -1e4, 0.0005, 0.1 + 0.2, 1e-7, 100.0, 2]


@given(st.lists(lines, max_size=3), st.text(max_size=5))
@example([[(float(x), -float(x)) for x in EDGES]] * 2, "%s\0\n")
def test_any_lines_and_text_are_read_back_exactly(drawn, name):
    text = compact_json({name + "?": name, "lines": [values.points(line) for line in drawn]})
    expected = [[list(point) for point in line] for line in drawn]
    assert json.loads(text) == {name + "?": name, "lines": expected}


def test_no_character_is_needless():
    x = np.arange(-10.0, 10.0)
    line = values.line(np.column_stack([x, (1890 + x / 8).round(2)]))
    assert compact_json(line).startswith("[[-10,1888.75],[-9,1888.88],[-8,1889],[-7,")
    assert compact_json({"a": (1.0, 0.25, True, None)}) == '{"a":[1,0.25,true,null]}'


@given(rough_slopes())
def test_a_section_file_holds_what_the_standard_encoder_would_write(data):
    section = Section.from_dict(data)
    analysis = Analysis.from_dict({"method": "bishop", "surface": CIRCLE})
    text = dumps(section, [analysis])
    assert json.loads(text) == {"version": 1, **section.to_dict(), "analyses": [analysis.to_dict()]}
    assert loads(text) == (section, (analysis,))
