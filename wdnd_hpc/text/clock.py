"""Times of a simulation, in words."""

HOUR, DAY = 3600, 86400


def clock(seconds: int) -> str:
    """A time as EPANET writes it, without seconds where there are none."""
    return f"{seconds // HOUR}:{seconds // 60 % 60:02}" + (f":{seconds % 60:02}" if seconds % 60 else "")
