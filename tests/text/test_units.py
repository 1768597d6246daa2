import pytest

from wdnd_hpc.text.units import SI, US


@pytest.mark.parametrize(
    ("measure", "value", "shown"),
    [
        (US.pressure, 100, "142.23 psi"),
        (US.length, 1609.344, "5,280.00 ft"),
        (US.diameter, 0.3048, "12.00 in"),
        (US.flow, 0.3048**3, "448.83 gpm"),
        (US.gradient, 0.01, "10.00 ft/1000 ft"),
        (SI.flow, -1e-9, "0.00 L/s"),
    ],
)
def test_values_are_shown_in_their_units(measure, value, shown):
    assert measure.show(value) == shown


def test_a_columns_title_names_its_unit():
    assert [units.velocity.key("velocity") for units in (SI, US)] == ["velocity_m_s", "velocity_ft_s"]
