import pytest

from tests.samples import write
from wdnd_hpc import InputError
from wdnd_hpc.read.tables.flows import is_flow, read_flows
from wdnd_hpc.read.tables.reader import read_table


@pytest.fixture
def flows(tmp_path):
    needed = {"node": lambda column: column.says("node"), "flow": is_flow}
    return lambda content: read_flows(read_table(write(tmp_path, content, "hydrants.csv"), needed))


@pytest.mark.parametrize(
    "content",
    [
        "node,flow\nA,63.09\n",
        "node,flow_l_s\nA,63.09\n",
        "node,Fire flow (gpm)\nA,1000\n",
        "node,Q [m³/h]\nA,227.12\n",
        "node,flow\nA,1000 gpm\n",
        "node,flow,unit\nA,3785.4,L/min\n",
        "Flows in gpm\nnode,flow\nA,1000\n",
    ],
)
def test_a_flow_is_in_litres_a_second_unless_stated(flows, content):
    assert flows(content) == pytest.approx([0.06309], rel=1e-4)


@pytest.mark.parametrize("title", ["flow (imperial gpm)", "flow (L/h)"])
def test_an_unknown_unit_is_refused(flows, title):
    with pytest.raises(InputError, match="ambiguous"):
        flows(f"node,{title}\nA,1000\n")
