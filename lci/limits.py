"""Limits on input, set well above real data. docs/limits.md lists them."""

MB = 1024 * 1024

PROCESS_FILE_BYTES = 10 * MB
YAML_DEPTH = 32
YAML_VALUES = 250_000  # counted with aliases expanded
MISTAKES = 100  # reported for one file
FORMULA_CHARACTERS = 10_000
FORMULA_NESTING = 64  # brackets within brackets
FORMULA_DEPTH = 200  # operations applied one to the result of another
UNIT_CHARACTERS = 100
UNIT_POWER = 12
TABLE_FILE_BYTES = 100 * MB
TABLE_CELLS = 2_000_000
WORKBOOK_UNZIPPED_BYTES = 100 * MB
ZIP_MEMBER_BYTES = 100 * MB
ZIP_TOTAL_BYTES = 2048 * MB
ZIP_MEMBERS = 500_000
DATA_SET_BYTES = 16 * MB  # of one JSON or XML file in a package; parsed, it takes many times that
DATA_SET_PARTS = 300_000  # JSON objects and lists, or XML tags
DATA_SET_DEPTH = 64
SCENARIOS = 100_000_000
DRAWN_VALUES = 200_000_000  # draws times inputs and flows, all held in memory
EXCEL_ROWS = 1_048_576
EXCEL_COLUMNS = 16_384
