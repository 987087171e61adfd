from itertools import islice

import numpy as np
import pytest

from pcgbench.learning.levenberg import GaussNewton, train
from pcgbench.learning.network import Jacobian, forward, initial_weights, weight_count
from pcgbench.learning.normal_equations import row_gram, weight_gram

SIZES = (3, 5, 6, 4)


@pytest.fixture(params=[7, 300], ids=["fewer residuals than weights", "more"])
def problem(request):
    """Weights, their factored Jacobian, the same by central differences, and some errors."""
    rng = np.random.default_rng(0)
    inputs, scale = rng.uniform(-1, 1, (3, request.param)), rng.uniform(0.5, 2, request.param)
    weights = rng.standard_normal(weight_count(SIZES)) / 2

    def outputs(weights):
        return (forward(weights, SIZES, inputs)[1] * scale).ravel()

    differences = [(outputs(weights + h) - outputs(weights - h)) / 2e-6 for h in 1e-6 * np.eye(len(weights))]
    jacobian = Jacobian.at(weights, SIZES, forward(weights, SIZES, inputs)[0], scale)
    return weights, jacobian, np.transpose(differences), rng.standard_normal((4, request.param))


def test_the_papers_network_has_1229_weights():
    assert weight_count((18, 25, 25, 4)) == 1229


def test_jacobian_matches_finite_differences(problem):
    weights, jacobian, J, errors = problem
    np.testing.assert_allclose(
        np.transpose([jacobian.times(e).ravel() for e in np.eye(len(weights))]), J, atol=1e-7
    )
    np.testing.assert_allclose(jacobian.transposed_times(errors), J.T @ errors.ravel(), atol=1e-6)


def test_normal_equations_match_finite_differences(problem):
    _, jacobian, J, _ = problem
    by_weight, by_row = np.zeros((J.shape[1],) * 2), np.zeros((len(J),) * 2)
    weight_gram(jacobian, by_weight)
    row_gram(jacobian, by_row)
    np.testing.assert_allclose(by_weight, np.triu(J.T @ J), atol=1e-5)
    np.testing.assert_allclose(by_row, J @ J.T, atol=1e-5)


def test_step_and_evidence_match_dense_algebra(problem):
    weights, jacobian, J, errors = problem
    system = GaussNewton(SIZES, errors.shape[1], errors.dtype)
    system.linearise(jacobian)
    step = -np.linalg.solve(J.T @ J + 2.3 * np.eye(len(weights)), J.T @ errors.ravel() + 0.3 * weights)
    eigenvalues = np.linalg.eigvalsh(J.T @ J)
    assert system.effective_parameters(0.3) == pytest.approx(np.sum(eigenvalues / (eigenvalues + 0.3)))
    np.testing.assert_allclose(system.step(errors, weights, decay=0.3, damping=2), step, atol=1e-6)


def fitted(inputs, targets, copies, epochs):
    start = initial_weights(SIZES, np.eye(3, dtype=inputs.dtype), np.random.default_rng(0))
    return list(islice(train(start, SIZES, inputs, targets, copies), epochs))[-1]


def surface(inputs):
    return np.array([np.sin(2 * inputs[0]), inputs[0] * inputs[1], inputs[2], -inputs[2]])


def test_weights_act_as_copies_of_rows():
    rng = np.random.default_rng(0)
    inputs, copies = rng.uniform(-1, 1, (3, 40)), rng.integers(1, 4, 40)
    repeated = inputs.repeat(copies, axis=1)
    np.testing.assert_allclose(
        fitted(inputs, surface(inputs), copies, 8).weights,
        fitted(repeated, surface(repeated), np.ones(copies.sum()), 8).weights,
        atol=1e-8,
    )


def test_the_evidence_finds_the_noise_and_decays_more_for_more_of_it():
    rng = np.random.default_rng(0)
    inputs = rng.uniform(-1, 1, (3, 400)).astype(np.float32)
    noise = rng.standard_normal((4, 400)).astype(np.float32)
    quiet, loud = (fitted(inputs, surface(inputs) + sd * noise, np.ones(400), 60) for sd in (0.05, 0.5))
    assert np.sqrt(quiet.squared_error / noise.size) == pytest.approx(0.05, rel=0.1)
    assert np.std(forward(loud.weights, SIZES, inputs)[1] - surface(inputs)) < 0.15
    assert loud.decay > 20 * quiet.decay


@pytest.mark.parametrize(("tolerance", "share"), [(1e-14, 1 - 1e-9), (0.01, 0.95)])
def test_conjugate_gradients_gain_what_the_exact_step_does(problem, tolerance, share):
    weights, jacobian, J, errors = problem
    system = GaussNewton(SIZES, errors.shape[1], errors.dtype, tolerance)
    system.linearise(jacobian)
    matrix, descent = J.T @ J + 2.3 * np.eye(len(weights)), -J.T @ errors.ravel() - 0.3 * weights
    step = system.step(errors, weights, decay=0.3, damping=2)
    assert 2 * step @ descent - step @ matrix @ step > share * descent @ np.linalg.solve(matrix, descent)
