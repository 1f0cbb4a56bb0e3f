"""The readings here are made up, in round numbers that can be checked by hand."""

import json

import pytest

from lci.errors import DataError
from lci.factors import read_plot_file
from lci.tables import read_table
from tests.support import shared

SOURCE = """\
Test,Filter mass [mg],cyclone_mass [g],sample_flow [m3/min],duct_flow [m3/s],duration [min],area [ha],bales,PM10 fraction,PM2.5 fraction [%]
=a,2000,8,2,1,50,1.5,10,0.34,0.06
b,1000,4,2,1,50,1.5,,0.34,0.06
"""  # noqa: E501
DOWNWIND = """\
test,position,filter_mass [ug],sampled_air [m3],duration [h],modelled [ug/m3],model_flux [mg/m2-s]
a,upwind,40,2,1,,
a,upwind,60,2,1,,
a,downwind,250,2,1,10000,2
a,Downwind,450,2,1,10000,2
"""
PLUME = """\
concentration [ug/m3],background [ug/m3],wind_speed [m/s],distance [m],stability,source_height [m]
130,30,2,100,A,0
"""
ISC = """\
* ISCST3 (02035):  AN ILLUSTRATION
*        PLOT FILE OF PERIOD VALUES FOR SOURCE GROUP: ALL
*        FOR A TOTAL OF    2 RECEPTORS.
*        X            Y      AVERAGE CONC  ZELEV    AVE    GRP     NUM HRS   NET ID
     100.00000     -50.00000     25.00000    0.00  PERIOD  ALL     00000001     NA
     200.00000     -50.00000      0.00000    0.00  PERIOD  ALL     00000001     NA
"""
AT_RECEPTOR = "concentration [ug/m3],x [m],y [m],duration [s],model_flux [g/m2-s],background [ug/m3]\n"


@pytest.fixture
def factor(cli, write):
    return lambda command, text, *options: cli("factor", command, write(text, "t.csv"), *options)


def first_test(run):
    assert run.status == 0, run.err
    return json.loads(run.out)["tests"][0]


def test_source_sampling(factor):
    # 10 g in 100 m3; six ducts of 1 m3/s carry 0.6 g/s, which is 1.8 kg in 3000 s.
    run = factor("source", SOURCE, "--set", "ducts=6", "--json", "-o", "out.csv")
    assert list(first_test(run).values())[1:] == pytest.approx(
        [0.1, 0.6, 1.2, 0.408, 7.2e-4, 0.18, 0.0612, 1.08e-4]
    )
    assert run.err == ""
    written = read_table("out.csv")
    assert written.column("test").cells[0].text == "=a"
    assert written.column("TSP [kg/ha]").numbers() == pytest.approx([1.2, 0.6])
    assert written.column("TSP [kg/bale]").numbers() == [pytest.approx(0.18), None]


@pytest.mark.parametrize(
    ("old", "new", "options", "status", "message"),
    [
        ("2000", "-2", [], 1, "cell B2: filter_mass is -2 mg, but must be zero or more"),
        ("0.34", "34", [], 1, "cell I2: pm10_fraction is 34, but must be at most 1"),
        ("0.06", "60", [], 1, "t.csv:2: pm25_fraction is above pm10_fraction"),
        (" [min]", "", [], 1, "cell F1: 'duration' needs its unit"),
        ("[min]", "[m]", [], 1, "cell F1: m cannot be converted to s"),
        ("duct_flow", "duct_flw", [], 1, "no column 'duct_flow [m3/s]'. Is 'duct_flw' meant?"),
        ("bales", "bals", [], 0, "not used: 'bals' (did you mean bales?)"),
        ("", "", ["--set", "area=2 ha"], 2, "is a column of"),
        ("", "", ["--set", "sampled_air=2"], 2, "needs a unit"),
        ("", "", ["--set", "duct=2"], 2, "Did you mean 'ducts'?"),
        ("", "", ["-o", "t.csv"], 2, "this run reads this file"),
    ],
)
def test_faulty_source_readings(factor, old, new, options, status, message):
    run = factor("source", SOURCE.replace(old, new), "--set", "ducts=6", *options)
    assert run.status == status
    assert message in run.err


def test_downwind_by_ratio(factor):
    # Less 25 µg/m3 upwind, the samplers see 1% and 2% of the model's result: 3e-5 g/m2-s, for 3600 s.
    settings = ("--set", "pm10_fraction=50 %", "--set", "area=2 ha", "--set", "bales=10")
    found = first_test(factor("downwind", DOWNWIND, *settings, "--json"))
    assert list(found.values())[1:] == pytest.approx([3e-5, 1.08, 0.54, 0.216, 0.108])


def test_downwind_from_the_orifice_meter(factor):
    # In dry standard air the root is 4, so Q = 3.478 x 0.5 x 0.01² x 4, and 0.6956 m3 is drawn.
    table = """\
        filter_mass [ug],pressure_drop [mm H2O],orifice_diameter [mm],flow_coefficient,temperature [°C]
        695.6,19.6,10,0.5,15
    """
    settings = [
        "humidity=0",
        "pressure=1 atm",
        "duration=1000 s",
        "background=0",
        "modelled=1 mg/m3",
        "model_flux=1 g/m2-s",
    ]
    run = factor("downwind", table, *(f"--set={setting}" for setting in settings), "--json")
    assert first_test(run)["flux [g/m2-s]"] == pytest.approx(1, rel=1e-4)


@pytest.mark.parametrize(
    ("old", "new", "status", "message"),
    [
        ("10000", "0", 1, "cell F4: modelled is 0 ug/m3, but must be above zero. The model's plume misses"),
        (
            "250",
            "20",
            1,
            "t.csv:4: the net concentration is negative: 10 µg/m3 is below the background of 25",
        ),
        ("a,upwind", "b,upwind", 1, "test 'b' has no downwind sampler"),
        ("upwind", "downwind", 1, "no upwind sampler and no background"),
        ("Downwind", "north", 1, "t.csv:5: position is 'north'"),
        ("250", "52", 0, "differ more than tenfold"),
    ],
)
def test_faulty_downwind_readings(factor, old, new, status, message):
    run = factor("downwind", DOWNWIND.replace(old, new))
    assert run.status == status
    assert message in run.err


def test_point_and_line_sources(factor):
    # σy = 21.891 m and σz = 20 m. Q = π u σy σz C, and q = sqrt(π / 2) u σz C.
    options = ("--set", "sampler_height=0", "--set", "area=0.5 ha", "--set", "duration=1000 s", "--json")
    point = first_test(factor("downwind", PLUME, "--model", "point", *options))
    assert list(point.values())[1:] == pytest.approx([0.27509, 0.55018], rel=1e-4)
    line = first_test(factor("downwind", PLUME, "--model", "line", "--set", "length=100 m", *options))
    assert list(line.values())[1:] == pytest.approx([5.0133e-3, 1.00265], rel=1e-4)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (",100,", ",20,", "were extrapolated"),
        (",2,", ",0.5,", "below 1 m/s"),
        ("A,0", "A,60", "at the plume's edge"),
        ("A,0", "A,600", "outside the plume"),
        ("A,0", "G,0", "t.csv:2: stability is 'G'"),
    ],
)
def test_limits_of_the_plume(factor, old, new, message):
    assert (
        message
        in factor("downwind", PLUME.replace(old, new), "--model", "point", "--set", "sampler_height=0").err
    )


@pytest.mark.parametrize(
    ("name", "receptors", "x", "y", "value"),
    [("mcrann.plt", 7, 492700, 513440, 10.64496), ("ALLSRCS_AREA_24HR.PLT", 197, 59.9, 164.4, 104.92974)],
)
def test_epas_plot_files(factor, name, receptors, x, y, value):
    path = shared(f"corpus/aermod/{name}")
    assert len(read_plot_file(path).receptors) == receptors
    run = factor("downwind", f"{AT_RECEPTOR}{2 * value},{x},{y},1,3,0\n", "--plot-file", path, "--json")
    assert first_test(run)["flux [g/m2-s]"] == pytest.approx(6)


def test_a_plot_file_named_in_the_table(factor, write):
    write(ISC, "runs/a.plt")
    table = f"plot_file,{AT_RECEPTOR}runs\\a.plt,50,100,-50,1,3,0\n"
    assert first_test(factor("downwind", table, "--json"))["flux [g/m2-s]"] == 6
    assert "modelled is 0" in factor("downwind", table.replace("100", "200")).err
    assert "The nearest, at (100, -50), is 3 m away" in factor("downwind", table.replace("100", "103")).err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("AVERAGE CONC", "DRY DEPO", "not a concentration"),
        ("    2 RECEPTORS", " 3 RECEPTORS", "ends after 2 receptors"),
        ("25.00000", "********", "a.plt:5: found"),
        ("200.0", "100.0", "2 different values"),
        ("*", "", "not an AERMOD or ISCST3 plot file"),
    ],
)
def test_faulty_plot_files(write, old, new, message):
    with pytest.raises(DataError, match=message):
        read_plot_file(write(ISC.replace(old, new), "a.plt")).concentration_at(100, -50)
