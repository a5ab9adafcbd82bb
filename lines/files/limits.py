"""How much a file may hold. Each limit stands well above real use."""

from optimisation.limits import setting

MAX_UPLOAD_BYTES = setting("PICKWEB_MAX_UPLOAD_MB", 50) * 2**20
MAX_UNPACKED_BYTES = setting("PICKWEB_MAX_UNPACKED_MB", 300) * 2**20
MAX_SHEETS = setting("PICKWEB_MAX_SHEETS", 200)
MAX_ROWS = setting("PICKWEB_MAX_ROWS", 1_000_000)
MAX_COLUMNS = setting("PICKWEB_MAX_COLUMNS", 16_384)
MAX_CELLS = setting("PICKWEB_MAX_CELLS", 6_000_000)
MAX_ORDERS = setting("PICKWEB_MAX_ORDERS", 100_000)
MAX_CODE_LENGTH = 100
MAX_ATTRIBUTE_LENGTH = 200

# What the process that opens a workbook may use.
MAX_WORKBOOK_SECONDS = setting("PICKWEB_MAX_WORKBOOK_SECONDS", 120, most=3600)
MAX_WORKBOOK_MEMORY = setting("PICKWEB_MAX_WORKBOOK_MB", 1024, least=128) * 2**20
