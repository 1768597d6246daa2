import pytest

from wdnd_hpc.cli.campaign_flags import duration


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("90", 90), ("1.5", 1.5), ("10:30", 630), ("04:00:00", 14_400), ("1-01:00:01", 90_001)],
)
def test_a_wall_time_is_seconds_or_a_clock_time(text, seconds):
    assert duration(text) == seconds
