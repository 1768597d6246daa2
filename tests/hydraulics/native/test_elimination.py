import numpy as np
import pytest

from wdnd_hpc.compiled.kernel import kernel
from wdnd_hpc.compiled.lanes import WIDTH
from wdnd_hpc.compiled.struct import Array, Struct, lane_array
from wdnd_hpc.hydraulics.native.elimination import System, build_system, differentiate_log_determinant, solve
from wdnd_hpc.hydraulics.native.ordering import minimum_degree


class Job(Struct):
    system: System
    slope: Array


@kernel
def solve_and_invert(job):
    solve(job.system)
    differentiate_log_determinant(job.system, job.slope)


@pytest.mark.parametrize(("size", "density"), [(1, 0), (6, 0), (12, 1), (60, 0.02), (60, 0.08)])
def test_the_solution_and_the_inverse_are_those_of_numpy(size, density):
    rng = np.random.default_rng(size)
    linked = np.tril(rng.random((size, size)) < density, -1)
    pattern = minimum_degree([set(np.flatnonzero(row).tolist()) for row in linked | linked.T])
    matrices = rng.normal(size=(WIDTH, size, size)) * linked
    matrices += matrices.transpose(0, 2, 1)
    matrices += np.eye(size) * (1 + np.abs(matrices).sum(axis=1, keepdims=True))
    matrices, right = matrices[:, pattern.order][:, :, pattern.order], rng.normal(size=(WIDTH, size))

    system = build_system(pattern)
    system.values[:] = np.c_[matrices.diagonal(0, 1, 2), right, matrices[:, pattern.row, pattern.column]].T
    job = Job(system, lane_array(len(system.values)))
    solve_and_invert(job)

    inverse, slope = np.linalg.inv(matrices), np.array(job.slope).T
    assert system.has_twin.any() or density < 0.05
    np.testing.assert_allclose(np.array(system.solution).T, (inverse @ right[..., None])[..., 0], atol=1e-5)
    np.testing.assert_allclose(slope[:, :size], inverse.diagonal(0, 1, 2), atol=1e-5)
    np.testing.assert_allclose(slope[:, 2 * size :], 2 * inverse[:, pattern.row, pattern.column], atol=1e-5)
