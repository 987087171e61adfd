from pathlib import Path

import pytest

from pcgbench.errors import PcgError
from pcgbench.pipeline.study import Study
from pcgbench.storage.settings import read_yaml

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("name", ["dvc.lock", "external/dvc.lock", "networks/dvc.lock"])
def test_the_lock_holds_no_path_of_a_machine(name):
    text = (ROOT / name).read_text()
    assert "path: data/" in text
    assert " /" not in text


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda params: params["corpus"].update(sorce="x"), "`corpus` has the unknown key 'sorce'"),
        (lambda params: params["blocks"]["mfcc"].pop("reads"), "`blocks.mfcc` lacks the key 'reads'"),
        (lambda params: params["beats"].update(points="many"), "`beats.points` is of the wrong kind"),
    ],
)
def test_a_mistyped_key_is_named(edit, message):
    params = read_yaml(ROOT / "params.yaml")
    edit(params)
    with pytest.raises(PcgError, match=message):
        Study.under(params)
