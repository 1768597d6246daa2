import pytest

from wdnd_hpc import InputError, InputWarning


@pytest.mark.parametrize(
    "content",
    [
        "DN,Price per 100 m\n100,1200\n",
        "DN,Price (€/100m)\n100,1200\n",
        'DN,"Price per 1,000 m"\n100,12000\n',
        "DN,Price per 100 ft\n100,365.76\n",
        "DN,Price per 6 m length\n100,72\n",
        "DN;Preis je 5,8 m\n100;69,6\n",
        "DN,Price per pipe,Length (m)\n100,72,6\n",
        "DN,Price,Unit\n100,1200,100 m\n",
        "DN,Price,Per\n100,3.6576,ft\n",
        "Prices per 100 m\nDN,Price\n100,1200\n",
        "DN,Price\nmm,€/100 m\n100,1200\n",
    ],
)
def test_a_price_is_brought_to_a_metre(catalogue, content):
    assert catalogue(content).cost_per_m == pytest.approx([12])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("DN,Price\n100,1200\n", "Say what length it is for.*per 100 m"),
        ("DN,Price each\n100,72\n", "piece of unknown length"),
        ("DN,Price,Per,Unit\n100,1200,100,m\n", "'Per' is 100"),
        ("DN,Price per m\n100,€12\n150,$20\n", "line 3: this price is in USD, but others in EUR"),
        ("DN,Price per m,Unit\n100,12,ft\n", "against the title"),
        ("DN,Price per m\n100,POA\n", "not a number"),
    ],
)
def test_a_price_for_an_unknown_length_is_refused(catalogue, content, message):
    with pytest.raises(InputError, match=message):
        catalogue(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("diameter_mm,cost_per_m\n254,12\n406.4,0\n", "line 3: 'cost_per_m' is 0 in 1 row"),
        ("DN,Price per m,Laying\n100,12,30\n", "'Laying' is ignored"),
        ("DN,Price per m,Discount\n100,12,30%\n", "'Discount' is ignored"),
        ("Prices per 100 m\nDN,Price per m\n100,12\n", "'Prices per 100 m' is ignored"),
        ("DN,Price per m,Remark\n100,12,price per 100 m coil\n", "line 2: 'price per 100 m coil' is ignored"),
        ("Prices in thousands\nDN,Price per m\n100,12\n", "'Prices in thousands' is ignored"),
    ],
)
def test_a_doubtful_price_is_warned_of(catalogue, content, message):
    with pytest.warns(InputWarning, match=message):
        assert catalogue(content).cost_per_m[0] == 12


@pytest.mark.parametrize(
    ("titles", "cells", "names"),
    [
        ("Product", ("Blue  150", "Blue 100"), ("Blue 100", "Blue 150")),
        ("Supplier name,Code", ("Acme,0072", "Acme,0071"), ("0071", "0072")),
        ("Material,Name", ("PVC,b", "PVC,"), ("", "b")),
        ("Item", ("1", "2"), None),
    ],
)
def test_product_names_follow_their_rows(catalogue, titles, cells, names):
    assert catalogue(f"DN,Price per m,{titles}\n150,20,{cells[0]}\n100,12,{cells[1]}\n").names == names
