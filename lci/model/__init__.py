"""The process as data, and its file.

`reader` takes a file through `yaml_text`, `includes`, `short_forms` (tables, and values with units) and
`measurements` to a `Process`, in which everything is spelt out. `writer` goes back, and folds tables again.
"""

from lci.model.allocation import Allocation
from lci.model.comments import with_comments_of
from lci.model.documentation import (
    PROCESS_TYPES,
    SCOPES,
    TICK_BOXES,
    Actor,
    Control,
    Documentation,
    Metadata,
    Property,
    PropertyTable,
    Review,
    Revision,
    Source,
    scope_label,
    type_label,
)
from lci.model.fields import derived_id
from lci.model.flow_tables import FlowTable, flow_tables
from lci.model.flows import FOLDER_KINDS, Direction, Flow, Kind, Reference, split_folder
from lci.model.includes import is_include_file
from lci.model.location import KeyPath, Location
from lci.model.numbers import DISTRIBUTIONS, Measured, Published, Uncertainty
from lci.model.parameters import (
    REFERENCE,
    Constraint,
    Lookup,
    Parameter,
    choice_name,
    choice_value,
    is_of_supplier,
    name_fault,
)
from lci.model.process import OPEN_POINTS, Process, literal_prose
from lci.model.raw import table_path
from lci.model.reader import process_from_data, read_data, read_process
from lci.model.rows import RowNumber, TableRow
from lci.model.switch_tables import switch_rows
from lci.model.system import SystemBlock
from lci.model.writer import process_data, process_text

__all__ = [
    "DISTRIBUTIONS",
    "FOLDER_KINDS",
    "OPEN_POINTS",
    "PROCESS_TYPES",
    "REFERENCE",
    "SCOPES",
    "TICK_BOXES",
    "Actor",
    "Allocation",
    "Constraint",
    "Control",
    "Direction",
    "Documentation",
    "Flow",
    "FlowTable",
    "KeyPath",
    "Kind",
    "Location",
    "Lookup",
    "Measured",
    "Metadata",
    "Parameter",
    "Process",
    "Property",
    "PropertyTable",
    "Published",
    "Reference",
    "Review",
    "Revision",
    "RowNumber",
    "Source",
    "SystemBlock",
    "TableRow",
    "Uncertainty",
    "choice_name",
    "choice_value",
    "derived_id",
    "flow_tables",
    "is_include_file",
    "is_of_supplier",
    "literal_prose",
    "name_fault",
    "process_data",
    "process_from_data",
    "process_text",
    "read_data",
    "read_process",
    "scope_label",
    "split_folder",
    "switch_rows",
    "table_path",
    "type_label",
    "with_comments_of",
]
