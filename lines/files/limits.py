"""How much a file may hold. Each limit stands well above real use."""

MAX_UPLOAD_BYTES = 50 * 2**20
MAX_UNPACKED_BYTES = 300 * 2**20
MAX_SHEETS = 200
MAX_ROWS = 1_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 6_000_000
MAX_ORDERS = 100_000
MAX_CODE_LENGTH = 100
MAX_ATTRIBUTE_LENGTH = 200

# What the process that opens a workbook may use.
MAX_WORKBOOK_SECONDS = 120
MAX_WORKBOOK_MEMORY = 2**30
