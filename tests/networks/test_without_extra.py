import sys
from importlib import import_module

import pytest

from pcgbench.errors import PcgError
from pcgbench.evaluation.audio import _build
from pcgbench.evaluation.settings import ModelStep


@pytest.fixture(autouse=True)
def no_torch(monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    for name in ("cnn", "embedding"):
        monkeypatch.delitem(sys.modules, f"pcgbench.networks.{name}", raising=False)
        monkeypatch.delattr(import_module("pcgbench.networks"), name, raising=False)


def test_the_network_says_how_to_install_the_extra():
    with pytest.raises(PcgError, match=r"^This method needs torch.*\.\[networks\]"):
        _build(ModelStep("cnn", method={"_target_": "pcgbench.networks.cnn.Cnn"}), None)


def test_so_does_the_embedding():
    with pytest.raises(PcgError, match=r"^This method needs torch.*\.\[networks\]"):
        import_module("pcgbench.networks.embedding")
