import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcgbench.errors import PcgError
from pcgbench.inputs.tables.state_files import format_states, read_states
from pcgbench.states import Segmentation


def read(folder, text, duration_s=3.0):
    (folder / "x.tsv").write_text(text)
    return read_states(folder / "x.tsv", duration_s)


@given(st.lists(st.tuples(st.integers(50, 4000), st.integers(1, 4)), min_size=1))
def test_written_states_read_back(tmp_path_factory, spans):
    samples, steps = np.array(spans).T
    written = Segmentation(np.cumsum([0, *samples]) / 2000, np.cumsum(steps) % 5)
    found = read(tmp_path_factory.getbasetemp(), format_states(written), written.bounds_s[-1])
    np.testing.assert_allclose(found.bounds_s, written.bounds_s)
    np.testing.assert_array_equal(found.states, written.states)


def test_slivers_are_closed_and_gaps_are_unknown(tmp_path):
    found = read(tmp_path, "2\t2.5\t4\n0.5\t0.601\t1\n0.6\t0.8\t2\n0.801\t0.9\t3\n0.9\t0.9\t0\n")
    assert found.bounds_s.tolist() == [0, 0.5, 0.6, 0.801, 0.9, 2, 2.5, 3]
    assert found.states.tolist() == [0, 1, 2, 3, 0, 4, 0]


@pytest.mark.parametrize(
    ("row", "cause"),
    [("1\t2\t7", "state"), ("2\t1\t2", "later end"), ("0.5\t2\t2", "overlaps"), ("1000\t1200\t2", "seconds")],
)
def test_a_faulty_span_is_named(tmp_path, row, cause):
    with pytest.raises(PcgError, match=f"row 2: .*{cause}"):
        read(tmp_path, f"0\t1\t1\n{row}\n")
