"""Springer's logistic-regression hidden semi-Markov model.

Springer, Tarassenko and Clifford, IEEE Transactions on Biomedical Engineering 63(4):822, 2016.
"""

from pcgbench.segmentation.springer.model import load, train

__all__ = ["load", "train"]
