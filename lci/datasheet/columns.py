"""The tables of a data sheet and their columns, as both the writer and the reader know them.

A column with a `key` shows that key of its row's parameter or flow, and an edit there is taken
over, with no further code. The others are filled and read by the module of their sheet.
"""

from __future__ import annotations

from dataclasses import dataclass

from lci.datasheet import layout
from lci.datasheet.notations import ITEMS, SCORES, TEXT, YES, Notation, listed


@dataclass(frozen=True, eq=False)
class Column:
    """`style` holds words of the writer's `STYLES`. Formulas refer to the whole column by its `range`.

    In the empty rows of a workbook to fill in, the columns that are `typed` in are yellow.
    """

    heading: str
    style: str = "wrap"
    range: str | None = None
    key: str | None = None
    notation: Notation = TEXT
    typed: bool = True
    width: float = 10  # on Data Summary, where the flows stand under the parameters' columns

    def __str__(self) -> str:
        return self.heading


@dataclass(frozen=True)
class Section:
    """A table that is read back. The reader finds it by its title, and its headings by `known_by`."""

    sheet: str
    title: str
    known_by: Column
    columns: tuple[Column, ...]

    @property
    def keyed(self) -> list[Column]:
        return [column for column in self.columns if column.key]


def spare(number: int = 1) -> list[Column]:
    """Columns without a heading, which a merged cell reaches into."""
    return [Column("", "", typed=False) for _ in range(number)]


TYPED = "wrap literal"  # the style of text that people type, which must stay text

VALUE = Column("Value", "number")
UNITS = Column("Units", TYPED, width=11)
REFERENCES = Column("References", TYPED, key="source", notation=ITEMS, width=11)
COMMENTS = Column("Comments", width=15)
WRITTEN = Column("Formula with Units", "literal", width=60)  # where the plain arithmetic leaves something out

NAME = Column("Parameter Name", width=23)
FORMULA = Column("Formula", TYPED, width=27)
IN_FORCE = Column("In Force", "number", typed=False)
MIN = Column("Min.", "number", width=8)
MAX = Column("Max.", "number")
STATUS = Column("Status", "status", "status", typed=False, width=11)
ABOVE_TYPE = Column("", "", typed=False)  # keeps the last columns in line with those of the flows
CHOICE = Column("Choice", "wrap literal", typed=False, width=13)
LOW, HIGH = Column("Low", "number"), Column("High", "number", width=8)
PARAMETERS = Section(
    layout.SUMMARY,
    layout.PARAMETERS,
    NAME,
    (
        NAME,
        FORMULA,
        VALUE,
        UNITS,
        IN_FORCE,
        MIN,
        MAX,
        Column("Adjustable", "centre", key="adjustable", notation=YES),
        STATUS,
        ABOVE_TYPE,
        CHOICE,
        LOW,
        HIGH,
        REFERENCES,
        COMMENTS,
        WRITTEN,
        Column("Shared", "centre", key="shared", notation=YES),
    ),
)

PARAMETER = Column("Parameter", TYPED)
FLOW = Column("Flow Name")
PARAMETER_VALUE = Column("Parameter Value", "number", typed=False)
PARAMETER_UNIT = Column("Unit", "wrap quiet", typed=False)
TOTAL = Column("Total", "number", typed=False)
TOTAL_UNIT = Column("Units per RF", typed=False)
ALLOCATED = Column("Allocated", "number", typed=False)
TYPE = Column("Type", notation=listed("product", "waste", "elementary", "avoided product", "avoided waste"))
DQI = Column("DQI", TYPED, key="dqi", notation=SCORES)
PROVIDER = Column("Provider", TYPED, key="provider")
BELOW_HIGH = Column("", typed=False)
_FLOW_COLUMNS = (
    PARAMETER,
    FLOW,
    VALUE,
    UNITS,
    PARAMETER_VALUE,
    PARAMETER_UNIT,
    TOTAL,
    TOTAL_UNIT,
    ALLOCATED,
    TYPE,
    DQI,
    PROVIDER,
    BELOW_HIGH,
    REFERENCES,
    COMMENTS,
    WRITTEN,
)
FLOWS = {side: Section(layout.SUMMARY, title, FLOW, _FLOW_COLUMNS) for side, title in layout.FLOWS.items()}

# On the other sheets, names and units only repeat what Data Summary says.
SUBJECT = Column("Parameter")
SHOWN_UNITS = Column("Units", typed=False)

AS_BUILT = Column("Value as Built", "number quiet", typed=False)
SCENARIO_VALUES = Section(  # and a column for each scenario
    layout.SCENARIOS,
    "VALUES BY SCENARIO",
    AS_BUILT,
    (SUBJECT, SHOWN_UNITS, IN_FORCE, Column("Selected Scenario", "number quiet", typed=False), AS_BUILT),
)

REPLICATE = Column("Replicate")
MEASURED = Section(layout.MEASUREMENTS, "MEASURED PARAMETERS", SUBJECT, (SUBJECT,))
REPLICATES = Section(layout.MEASUREMENTS, "REPLICATES", REPLICATE, (REPLICATE,))  # and one for each parameter

PRODUCT = Column("Product")
BASES = Section(  # each column is a table of the allocation, from product to formula
    layout.ALLOCATION,
    "PRICES AND SHARES",
    PRODUCT,
    (
        PRODUCT,
        *(Column(key.capitalize(), key=key) for key in ("price", "mass", "energy")),  # may be Excel formulas
        *(Column(key.capitalize(), TYPED, key=key) for key in ("factors", "physical", "economic")),
    ),
)
QUANTITY = Column("Quantity")
SHARE_FORMULA = Column("Formula")
SHARES = Section(layout.ALLOCATION, "FACTORS", QUANTITY, (QUANTITY, SHARE_FORMULA, VALUE, SHOWN_UNITS))

# Each of these titles is a key of the `system` block.
LIBRARY, SUPPLIED = Column("Folder or Package", TYPED), Column("Flow", TYPED)
STAGE, PROCESS = Column("Stage", TYPED), Column("Process", TYPED)
LIBRARIES = Section(layout.SYSTEM, "LIBRARIES", LIBRARY, (LIBRARY, *spare()))
PROVIDERS = Section(layout.SYSTEM, "PROVIDERS", SUPPLIED, (SUPPLIED, PROCESS))
STAGES = Section(layout.SYSTEM, "STAGES", STAGE, (STAGE, PROCESS))

CONDITION = Column("Condition", TYPED)
MESSAGE = Column("Message")
CONSTRAINTS = Section(
    layout.CHECKS,
    "CONSTRAINTS",
    CONDITION,
    (CONDITION, MESSAGE, *spare(2), Column("Status", "status", "constraints", typed=False)),
)

POINT = Column("Open Point")
OPEN_POINTS = Section(layout.CHECKS, "OPEN POINTS", POINT, (POINT, *spare(4)))

OWNER = Column("Name")
SIDE = Column("Side", notation=listed("parameter", "input", "output"))
DISTRIBUTION = Column("Distribution")
UNCERTAINTY = Section(
    layout.DQI, "UNCERTAINTY", DISTRIBUTION, (OWNER, SIDE, SHOWN_UNITS, DISTRIBUTION, *spare(2))
)

FROM, TO, FACTOR = Column("From"), Column("To"), Column("Factor", "number")
FACTORS = Section(layout.CONVERSIONS, "CONVERSION FACTORS", FACTOR, (FROM, TO, FACTOR, Column("Used By")))
UNIT, DEFINITION = Column("Unit"), Column("Definition", TYPED)
OWN_UNITS = Section(layout.CONVERSIONS, "UNITS OF THIS PROCESS", DEFINITION, (UNIT, DEFINITION))

PROSE = Column("Text")
QUOTED_VALUES = Column("Quoted Values", "status", typed=False)
LISTS = {
    key: Section(layout.ASSUMPTIONS, title, PROSE, (PROSE, *spare(3), QUOTED_VALUES))
    for key, title in (("assumptions", "ASSUMPTIONS"), ("errata", "ERRATA IN THE SOURCES"))
}
PROPERTY, PROPERTY_VALUE = Column("Property"), Column("Value", TYPED)
PROPERTIES = Section(  # once for each table of properties, whose title follows a colon
    layout.ASSUMPTIONS,
    "PROPERTIES",
    PROPERTY,
    (PROPERTY, PROPERTY_VALUE, UNITS, *spare(), QUOTED_VALUES),
)
HEADING = Column("Section", "wrap label")
DOCUMENTATION = Section(
    layout.DOCUMENTATION, "DESCRIPTION OF THE PROCESS", HEADING, (HEADING, PROSE, QUOTED_VALUES)
)

OF = Column("Of", notation=listed("process", "parameter", "input", "output"))
KEY, SETTING = Column("Key", TYPED), Column("Value", TYPED)
DETAILS = Section(
    layout.DETAILS,
    "FURTHER KEYS",
    KEY,
    (OF, OWNER, KEY, SETTING, Column("Meaning", "wrap quiet", typed=False)),
)
