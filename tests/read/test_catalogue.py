import pytest

from tests.samples import write
from wdnd_hpc import InputError, InputWarning
from wdnd_hpc.model import HeadLossLaw
from wdnd_hpc.read.catalogue import paper_catalogue, read_catalogue

pytestmark = pytest.mark.filterwarnings("error::wdnd_hpc.errors.InputWarning")

HW, DW, CM = HeadLossLaw


@pytest.fixture
def read(tmp_path):
    return lambda content, law=HW: read_catalogue(write(tmp_path, content, "prices.csv"), law)


@pytest.mark.parametrize(
    "content",
    [
        "diameter_mm,cost_per_m\n38.1,12.5\n1016,1250\n",
        "\ufeffCOST PER M;DIAMETER (MM)\r\n1.250;1016\r\n;\r\n\r\n12,5;38,1\r\n",
        "Diameter [mm]\tPrice (€/m)\n38,1\t12,50 €\n1\xa0016\t1 250,00 €\n".encode("utf-16"),
        "Diamètre (mm);Prix (€/m)\n38,1;12,5\n1016;1250\n".encode("cp1252"),
        'Diameter, cost and more,,\n\n,Diameter (mm),Unit cost ($/m)\n,38.1,$12.50\n,"1,016","$1,250.00"\n',
        "sep=;\nDN;cost/m;Material\n38.1;12.5;PE\nLarge pipes\n1016;1250;steel\nPrices of May 2024\n",
        "Size (in.),Price per ft\n1 1/2,3.81\n40,381\n",
        'Size,Cost ($/LF)\n1.5",3.81\n40",381\n',
        "Diameter,Cost\nmm,€/m\n38.1,12.5\n1016,1250\n",
        "Diameter,Cost\n38.1 mm,12.5 EUR/m\n1016 mm,1250 EUR/m\n",
        "D (m),Rate (Rs/m),Weight (kg/m)\n0.0381,12.5,1\n1.016,1250,300\n",
        "DN;€/m\n38,1;12,5\nDN;€/m\n1016;1250\n",
        "diameter_m cost_per_km\n0.0381   12500\n1.0160   1250000\n",
        "Outer diameter (mm),Inner diameter (mm),Cost per m\n50,38.1,12.5\n1100,1016,1250\n",
        "diameter_mm,roughness,cost_per_m\n３８．１,,12.5\n1016,,1.25e3\n",  # noqa: RUF001
    ],
)
def test_one_price_list_saved_in_many_ways(read, content):
    catalogue = read(content)
    assert catalogue.diameter == pytest.approx([0.0381, 1.016])
    assert catalogue.cost_per_m == pytest.approx([12.5, 1250])
    assert catalogue.roughness is None


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("diameter,cost_per_m\n12,45\n", "line 1: the unit of 'diameter' is ambiguous"),
        ("diameter_mm,cost\n100,45\n", "line 1: the unit of 'cost' is ambiguous"),
        ("diameter_mm,price per tonne\n100,45\n", "ambiguous"),
        ("diameter_mm,list price/m,net price/m\n100,45,40\n", "ambiguous which"),
        ("DN,Material cost ($/m),Labour ($/m),Total ($/m)\n100,60,5,65\n", "ambiguous which"),
        ("DN,Cost (k€/km)\n100,60\n", "not a plain price"),
        ("DN,Cost ($M)\n100,60\n", "not a plain price"),
        ("DN,Cost ($/m²)\n100,60\n", "not a plain price"),
        ("diameter_mm;cost_per_m\n100;45\n900;1.250\n", r"line 3: 1\.250 is ambiguous"),
        ('diameter_mm,cost_per_m\n900,"1,250"\n', "line 2: 1,250 is ambiguous"),
        ("diameter_mm,cost_per_m\n100,27,7\n", "line 2: .*more numbers than the header"),
        ("diameter_mm,cost_per_m\n100 mm,27\n6 in,40\n", "line 2: .*not a number"),
        ("diameter_mm,cost_per_m\n100,27\n150,\n", "line 3: 'cost_per_m' is empty"),
        ("diameter_mm,cost_per_m\n100,nan\n", "not a number"),
        ("diameter_mm,cost_per_m\n100,-5\n", "cannot be negative"),
        ("diameter_mm,cost_per_m\n0.1,5\n", "from 1 mm to 20 m"),
        ("diameter_mm,cost_per_m,roughness\n100,5,0\n", "more than zero"),
        ("diameter_mm,roughness\n100,130\n", "no column cost_per_m"),
        ("diameter_mm,cost_per_m\n", "no rows"),
        ("diameter_mm,cost_per_m\n" + "100,5\n" * 1001, "1,001 rows; the most allowed is 1,000"),
        (b"PK\x03\x04workbook", "Save the sheet as CSV"),
    ],
    ids=lambda value: repr(value)[:50],
)
def test_doubtful_or_bad_lists_are_refused(read, content, message):
    with pytest.raises(InputError, match=rf"prices\.csv.*{message}"):
        read(content)


def test_darcy_weisbach_roughness_is_in_millimetres_unless_stated(read):
    assert read("diameter_mm,cost_per_m,roughness\n100,5,0.1\n", DW).roughness == pytest.approx([1e-4])
    assert read("size_in,cost_per_ft,roughness_millifeet\n4,5,1\n", DW).roughness == pytest.approx([3.048e-4])
    with pytest.raises(InputError, match="'roughness' is ambiguous"):
        read("size_in,cost_per_ft,roughness\n4,5,1\n", DW)


@pytest.mark.parametrize(("roughness", "law"), [(130, DW), (0.1, HW), (130, CM)])
def test_a_roughness_meant_for_another_law_is_warned_of(read, roughness, law):
    with pytest.warns(InputWarning, match=f"line 2: a roughness of {roughness} does not suit"):
        read(f"diameter_mm,cost_per_m,roughness\n100,5,{roughness}\n", law)


@pytest.mark.parametrize(
    ("content", "size"), [("size_in,cost_per_m\n300,5\n", 7620), ("DN,cost/m\n1.000,5\n", 1)]
)
def test_a_diameter_that_seems_to_be_in_another_unit_is_warned_of(read, content, size):
    with pytest.warns(InputWarning, match=f"line 2: a diameter of {size} mm is unusual"):
        read(content)


def test_the_default_catalogue_has_a_roughness_only_under_hazen_williams():
    assert set(paper_catalogue(HW).roughness) == {130}
    assert paper_catalogue(DW).roughness is None


@pytest.mark.parametrize(
    ("saved", "plain", "law"),
    [("balerma-catalogue-excel", "balerma-catalogue", DW), ("hanoi-catalogue-inches", "hanoi-catalogue", HW)],
)
def test_real_catalogues(shared, saved, plain, law):
    found = read_catalogue(shared / "inputs" / f"{saved}.csv", law)
    expected = read_catalogue(shared / "networks" / f"{plain}.csv", law)
    assert found.diameter == pytest.approx(expected.diameter)
    assert found.cost_per_m == pytest.approx(expected.cost_per_m)
