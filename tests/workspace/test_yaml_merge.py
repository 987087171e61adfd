import json

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from pcgbench.workspace.yaml_merge import merge_yaml

TREES = st.dictionaries(st.sampled_from("abc"), st.dictionaries(st.sampled_from("xyz"), st.integers(0, 2)))


def merge(base, mine, new):
    text, clashes = merge_yaml(base.encode(), mine.encode(), new.encode(), layout=b"[broken")
    return text.decode(), clashes


@given(TREES, TREES, TREES)
def test_each_value_is_the_users_if_edited_and_else_the_new_one(base, mine, new):
    trees = [{section: tree.get(section, {}) for section in "abc"} for tree in (base, mine, new)]
    text, clashes = merge(*map(json.dumps, trees))
    for section in "abc":
        for key in "xyz":
            old, own, newer = (tree[section].get(key) for tree in trees)
            assert yaml.safe_load(text)[section].get(key) == (newer if own == old else own)
            assert (f"{section}.{key}" in clashes) == (len({old, own, newer}) == 3)


@pytest.mark.parametrize(
    ("base", "mine", "new", "merged", "clashes"),
    [
        ("k: [a, b]", "k: [a, b, m]", "k: [b, n]", {"k": ["b", "m", "n"]}, []),
        ("k: [1, 2]", "k: [1, 3]", "k: [4, 2]", {"k": [1, 3]}, ["k"]),
        ("k: {a: 1, b: 1}", "k: {a: 2, b: 1}", "n: 'no'", {"k": {"a": 2, "b": 1}, "n": "no"}, ["k"]),
        ("{}", "k: {a: 1}", "k: {b: 2}", {"k": {"a": 1, "b": 2}}, []),
        ("{a: {x: 1}}", "{a: &a {x: 1}, m: *a}", "{a: {x: 2}}", {"a": {"x": 2}, "m": {"x": 1}}, []),
    ],
)
def test_lists_removed_entries_and_anchors(base, mine, new, merged, clashes):
    text, found = merge(base, mine, new)
    assert (yaml.safe_load(text), found) == (merged, clashes)


def test_comments_stay_and_a_broken_file_is_left_alone():
    assert merge("a: 1\n", "a: 1  # why\n", "a: 2\n")[0] == "a: 2  # why\n"
    assert merge_yaml(b"a: 1", b"a: [", b"a: 2", layout=b"") is None
