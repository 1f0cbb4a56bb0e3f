"""The live workbook of a system report (SR): change a foreground parameter, and the stages follow.

`cells` collects keyed numbers and checks. `inputs` adds those of each foreground process, `chain` links them
into stages, and `pages` lays all of it out for the data sheet's writer.
"""

from __future__ import annotations

from lci.datasheet.record import OF_A_SYSTEM
from lci.datasheet.system.cells import Cells
from lci.datasheet.system.chain import Chain
from lci.datasheet.system.inputs import input_page
from lci.datasheet.system.pages import add_state, result_page, working_pages
from lci.datasheet.writer.xlsx import finish, workbook_bytes
from lci.engine import System, SystemResult
from lci.notices import Notify


def system_workbook(system: System, result: SystemResult, notify: Notify) -> bytes:
    """The .xlsx file for a result that has a score, and is not a difference from another system."""
    assert result.impacts
    assert not system.other
    cells = Cells()
    chain = Chain(cells, result.solved)
    inputs = input_page(cells, system, result, chain.in_loops)
    chain.add_supplies()
    stages = [chain.stages(impact.score) for impact in result.impacts]
    cells.work_out()
    pages = [result_page(cells, result, stages), inputs, *working_pages(cells)]
    add_state(cells, pages)
    finish(pages, notify)
    return workbook_bytes(pages, [OF_A_SYSTEM], result.title)
