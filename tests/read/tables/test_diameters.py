import pytest

from wdnd_hpc import InputError, InputWarning, load_problem

BORES = [0.0514, 0.09, 0.1308]


@pytest.mark.parametrize(
    "titles",
    [
        *(f"Size (mm),{inner} (mm)" for inner in ("I.D.", "I/D", "Di", "D_int", "Internal", "ID", "Bore")),
        *(
            f"DN,{inner}"
            for inner in ("ID", "I.D.", "I/D", "Di", "D_int", "Internal", "Inside dia.", "id_mm")
        ),
        "OD (mm),ID",
        "De (mm),Di (mm)",
        "D_out (mm),D_in",
        "Nominal bore (mm),Actual bore (mm)",
        "Außendurchmesser (mm),Innendurchmesser (mm)",
        "Diamètre extérieur (mm),Diamètre intérieur (mm)",
        "Ø ext. [mm],Ø int. [mm]",
    ],
)
def test_the_inner_diameter_is_used(catalogue, titles):
    found = catalogue(f"{titles},Price (€/m)\n63,51.4,6\n110,90,12\n160,130.8,26\n")
    assert found.diameter == pytest.approx(BORES)


@pytest.mark.parametrize(
    "content",
    [
        "Diameter (mm),,Price per m\nOuter,Inner,\n63,51.4,6\n110,90,12\n160,130.8,26\n",
        "DN,I.D. (mm),Price per m\n63,5.14E+01,6\n110,9.0E+01,12\n160,1.308E+02,26\n",
        "OD (mm),Wall (mm),Price per m\n63,5.8,6\n110,10,12\n160,14.6,26\n",
        "Size (in),ID (mm),Price per m\n2,51.4,6\n4,90,12\n6,130.8,26\n",
        "Diameter,Unit,Price per m\n51.4,mm,6\n9,cm,12\n130.8,mm,26\n",
        "All diameters in mm\nDiameter,Price per m\n51.4,6\n90,12\n130.8,26\n",
        "ID,Diameter (mm),Price per m\n1,51.4,6\n2,90,12\n3,130.8,26\n",
        "ID,Diameter (mm),Price per m\n1.1,51.4,6\n1.2,90,12\n2.1,130.8,26\n",
        "DN,Price per m,Unit\n51.4,6,EUR\n90,12,EUR\n130.8,26,EUR\n",
        "ID,Diameter (mm),Price per m\n7001,51.4,6\n7005,90,12\n7012,130.8,26\n",
    ],
)
def test_bores_given_in_other_ways(catalogue, content):
    assert catalogue(content).diameter == pytest.approx(BORES)


def test_whole_numbers_under_id_are_bores_if_they_are_near_the_sizes(catalogue):
    assert catalogue("ID,DN,Price per m\n51,63,6\n90,110,12\n").diameter == pytest.approx([0.051, 0.09])


def test_codes_that_happen_to_be_near_the_sizes_are_not_bores(catalogue):
    with pytest.warns(InputWarning, match="'DN' is used, and 'ID' is ignored"):
        found = catalogue("ID,DN,Price per m\n101,100,10\n102,150,20\n104,200,22\n")
    assert found.diameter == pytest.approx([0.1, 0.15, 0.2])


@pytest.mark.parametrize(
    "content", ["OD (mm),SDR,Price per m\n110,11,12\n", "PE100 SDR 11\nOD (mm),Price per m\n110,12\n"]
)
def test_an_sdr_gives_the_wall(catalogue, content):
    assert catalogue(content).diameter == pytest.approx([0.09])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("OD (mm),Price per m\n110,12\n", r"'OD \(mm\)' is used as the bore"),
        ("DN,Wall (mm),Price per m\n110,10,12\n", r"'Wall \(mm\)' is ignored"),
        ("PE100 SDR 11\nDN,Price per m\n110,12\n", "'PE100 SDR 11' is ignored"),
        ("DN,Sisähalkaisija (mm),Price per m\n110,90,12\n", r"'Sisähalkaisija \(mm\)' is ignored"),
        ("Sizes in inches\ndiameter_mm,Price per m\n110,12\n", "'Sizes in inches' is ignored"),
    ],
)
def test_a_size_that_may_not_be_the_bore_is_warned_of(catalogue, content, message):
    with pytest.warns(InputWarning, match=message):
        assert catalogue(content).diameter == pytest.approx([0.11])


def test_inner_diameters_that_cannot_be_read_do_not_give_way_to_the_sizes(catalogue):
    with pytest.raises(InputError, match=r"'ca\. 90', which is not a number"):
        catalogue("DN,Inner (mm),Price per m\n110,ca. 90,12\n")


def test_an_inner_diameter_above_the_outer_is_refused(catalogue):
    with pytest.raises(InputError, match=r"line 2: .* cannot be more than"):
        catalogue("OD (mm),ID (mm),Price per m\n90,110,12\n")


@pytest.mark.parametrize(
    "titles",
    [
        "old_diameter_mm,new_diameter_mm",
        "diameter_mm,new diameter",
        "existing diameter (mm),proposed diameter (in)",
        "diameter_mm,diameter_in",
        "diameter_mm,diameter_mm",
    ],
)
def test_a_design_with_two_diameters_that_differ_is_refused(design, titles):
    with pytest.raises(InputError, match="ambiguous which"):
        design(f"pipe,{titles}", "200,12")


def test_a_design_may_repeat_its_diameters_in_another_unit(design):
    assert design("pipe,diameter_in,diameter_mm", "8,203.2") == pytest.approx([203.2] * 5)


@pytest.mark.parametrize("rival", ["Proposed", "size"])
def test_a_rival_in_a_design_is_warned_of(design, rival):
    with pytest.warns(InputWarning, match=f"'diameter_mm' is used, and '{rival}' is ignored"):
        assert design(f"pipe,diameter_mm,{rival}", "200,300") == pytest.approx([200] * 5)


def test_a_suppliers_list_is_read_at_its_true_bores(shared):
    path = shared / "inputs" / "tables" / "catalogue_inner_diameter.csv"
    problem = load_problem(shared / "networks" / "two-loop.toml", catalogue=path)
    assert problem.catalogue.diameter * 1000 == pytest.approx([51.4, 90, 130.8, 204.6, 327.4, 515.6])
