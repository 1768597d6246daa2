import numpy as np

from wdnd_hpc.compiled.kernel import kernel
from wdnd_hpc.compiled.powers import log2, power_law, raised
from wdnd_hpc.compiled.struct import Array, Struct, lane_array

RISING, FALLING = power_law(0.852), power_law(-0.9)


class Table(Struct):
    count: int
    x: Array
    y: Array


@kernel
def tabulate(table):
    for k in range(table.count):
        x = table.x[k]
        table.y[3 * k], table.y[3 * k + 1], table.y[3 * k + 2] = (
            raised(x, RISING),
            raised(x, FALLING),
            log2(x),
        )


def test_powers_and_logarithms_match_numpy_to_a_few_parts_in_a_million():
    table = Table(500, lane_array(500), lane_array(500, 3))
    table.x[:] = np.geomspace(1e-9, 1e8, 4000).reshape(500, 8)
    tabulate(table)
    x, y = np.array(table.x, dtype=float), np.array(table.y)
    np.testing.assert_allclose(y[:, 0], x**0.852, rtol=3e-6)
    np.testing.assert_allclose(y[:, 1], x**-0.9, rtol=3e-6)
    np.testing.assert_allclose(y[:, 2], np.log2(x), atol=3e-6)
