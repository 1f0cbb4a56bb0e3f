import re

import pytest

import lci


def cells(result):
    return re.findall(r"<t[hd] [^>]*>([^<]*)", result._repr_html_())


def test_a_sweep_as_a_frame_and_in_a_notebook(mill):
    result = lci.sweep(mill)
    frame = result.to_pandas().set_index("scenario")
    assert frame.loc["clean", ["filter", "Electricity [kWh]"]].tolist() == ["bag", 0.04]
    assert cells(result)[6:12] == ["slow", "25", "none", "0.08", "1", "20"]
    frame["Flour [kg]"] *= 2  # the frame is the user's to change, though a constant flow is read-only
    assert list(result["Flour"]) == [1, 1, 1]


def test_a_parameter_named_like_a_flow_keeps_its_column(model):
    frame = lci.sweep(model("2 * y / reference", y="value: 1, unit: kg"), {"y": [3]}).to_pandas()
    assert frame.iloc[0].to_dict() == {"y [kg] (parameter)": 3, "Good [kg]": 1, "y [kg]": 6}


def test_a_simulation_gives_its_draws_and_shows_their_statistics(mill):
    result = lci.simulate(mill, vary={"power": "uniform(1,3)", "paint": "uniform(1,4)"}, n=50)
    frame = result.to_pandas()
    assert list(frame["power [kW]"] / 50) == list(frame["Electricity [kWh]"])
    assert frame.attrs["notices"] == ["paint has a distribution, but no flow depends on it."]
    assert cells(result)[-8:] == ["Dust", "g", "20", "20", "0", "20", "20", "20"]


def test_a_sensitivity_has_a_row_for_each_effect(mill):
    result = lci.sensitivity(mill)
    rows = result.to_pandas()[["flow", "parameter", "elasticity"]].to_numpy().tolist()
    assert rows == [["Electricity", "power", 1], ["Electricity", "rate", -1], ["Dust", "loss", 1]]
    assert cells(result)[-11:] == ["Dust", "20", "g", "loss", "0.02", "–", "1", "18", "22", "0.018", "0.022"]


def test_a_solution_stands_below_the_base_run(mill):
    result = lci.solve(mill, vary="rate", target="Electricity=0.01")
    assert result.to_pandas()["rate [kg/h]"].tolist() == pytest.approx([50, 200])
    assert cells(result)[3:] == ["base run", "50", "0.04", "target met", "200", "0.01"]
