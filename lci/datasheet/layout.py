"""The names that a data sheet is written with and read back by.

Released workbooks hold these words. Add new ones, but never change one without a new `VERSION`, and keep
the reader able to read the old.
"""

VERSION = 3

GUIDE = "Guide"
INFO = "Info"
SUMMARY = "Data Summary"
SOURCES = "Reference Source Info"
SWITCH_SHEET = "Switch Table"  # and a number, from the second on
FLOW_SHEET = "Flow Table"
SCENARIOS = "Scenarios"
MEASUREMENTS = "Measurements"
ALLOCATION = "Allocation"
SYSTEM = "System"
IMPACTS = "Impacts"
CHECKS = "Checks"
DQI = "DQI"
CONVERSIONS = "Conversions"
ASSUMPTIONS = "Assumptions"
DOCUMENTATION = "Documentation"
DETAILS = "Details"
DIAGRAM = "Diagram"
PARTS = "Formula Parts"
RECORD = "lci record"

# A table has its title in column B and its headings two rows lower, from column C. END closes it.
END = "End of List"
META_DATA = "SECTION I: META DATA"
PARAMETERS = "SECTION II: PARAMETERS"
FLOWS = {"input": "SECTION III: INPUT FLOWS", "output": "SECTION IV: OUTPUT FLOWS"}
SWITCH_TABLE = "SWITCH TABLE"  # each on a sheet of its own, which may have any name
FLOW_TABLE = "FLOW TABLE"

LONG_SUMMARY = "Summary"  # the section that holds a summary too long for its own cells
SELECTOR = "Scenario in force"
CHOICES = "Choices: "
CUT = " […]"  # ends a text that is too long for a cell
FACTOR_DIGITS = 12  # of a conversion factor within the text of a formula

# NETL's fields in its order, each with the key of a source that it holds.
SOURCE_FIELDS = {
    "Number": None,
    "SourceType": "type",
    "Title": "title",
    "FirstAuthor": None,
    "AdditionalAuthors": None,
    "Year": "year",
    "Date": None,
    "PlaceOfPublication": "place",
    "Publisher": "publisher",
    "PageNumbers": "pages",
    "Table or Figure Number": None,
    "NameOfEditors": None,
    "TitleOfAnthology": None,
    "Journal": "journal",
    "VolumeNo": None,
    "IssueNo": None,
    "Docket Number": None,
    "Copyright": None,
    "Internet Address": "url",
    "Data Type (Origin)": "data_type",
    "Year Data Represents": "data_year",
    "Geographical Representation": "geography",
    "Representativeness": "representativeness",
    "BibliographicText": "text",
    "Text/Description": "description",
    "Cited As": None,
    "Access Date": "accessed",
}


def is_percent(unit: str | None) -> bool:
    """Whether people may type 15% for 15 in this unit, which a spreadsheet stores as 0.15."""
    return "%" in (unit or "") or (unit or "").startswith("percent")
