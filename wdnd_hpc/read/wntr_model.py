"""Taking a network from a wntr model."""

import tempfile
from pathlib import Path

import wntr


def model_as_inp(model: wntr.network.WaterNetworkModel) -> bytes:
    """The model as wntr writes it, in its own units, less the header that dates the file."""
    if not isinstance(model, wntr.network.WaterNetworkModel):
        raise TypeError(
            f"A problem comes from a path or a wntr WaterNetworkModel, not {type(model).__name__}."
        )
    with tempfile.TemporaryDirectory(prefix="wdnd-") as folder:
        path = Path(folder) / "model.inp"
        wntr.network.write_inpfile(model, str(path))
        data = path.read_bytes()
    return data[data.find(b"[TITLE]") :]
