"""Columns of a table of scenarios that are carried into the results."""

import numpy as np
import pytest

import lci
from lci.analysis.curves import curves
from lci.analysis.sweeps import plan_sweep
from lci.engine import compile_process

PROCESS = """\
name: Harvest
reference: {flow: Hay, amount: 1 kg}
parameters:
  crop_yield: {value: 100}
  passes: {value: 1}
outputs:
  - {flow: "Dust [air]", formula: passes / crop_yield * reference, unit: kg}
"""
TABLE = "state,year,code,crop_yield\nIowa,2023,019,200\nKansas,2022,020,50\nIowa,2022,019,100\n"
LABELS = ["state", "Year", "code"]


@pytest.fixture
def harvest(write):
    return lci.load(write(PROCESS, "harvest.yaml"))


@pytest.mark.parametrize(
    "table", [TABLE, "Parameter,a,b\nstate,Iowa,Kansas\nyear,2023,2022\ncode,019,020\ncrop_yield,200,50\n"]
)
def test_labels_follow_their_rows_through_a_grid(harvest, write, table):
    rows = list(lci.sweep(harvest, {"passes": [1, 2]}, table=write(table, "t.csv"), labels=LABELS))
    cells = [(row["state"], row["year"], row["code"], [*row.values()][-1]) for row in rows]
    assert cells[1:3] == [("Iowa", 2023, "019", 2 / 200), ("Kansas", 2022, "020", 1 / 50)]


def test_a_label_that_is_a_parameter_still_sets_it(harvest, write):
    result = lci.sweep(harvest, table=write(TABLE, "t.csv"), labels=[*LABELS, "crop_yield"])
    assert list(result["Dust"]) == [1 / 200, 1 / 50, 1 / 100]
    assert [column.header for column in result.columns()].count("crop_yield") == 1


def test_a_chart_has_a_line_for_each_state_and_a_gap_for_a_missing_year(harvest, write):
    plan = plan_sweep(compile_process(harvest), [], {}, table=write(TABLE, "t.csv"), labels=LABELS)
    drawn = curves(plan, [1], 200)
    years, states = drawn.scales
    assert (list(years.numbers), states.names) == ([2022, 2023], ["Iowa, 019", "Kansas, 020"])
    np.testing.assert_allclose(drawn.of_flows[1].values, [[1 / 100, 1 / 50], [1 / 200, np.nan]])


@pytest.mark.parametrize(("labels", "message"), [("state", "add --label year"), ("stat", "mean 'state'")])
def test_an_unknown_column_is_an_error(harvest, write, labels, message):
    with pytest.raises(lci.LciError, match=message):
        lci.sweep(harvest, table=write(TABLE, "t.csv"), labels=labels)
