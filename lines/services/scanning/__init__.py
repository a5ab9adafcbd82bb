"""What the floor scans: barcodes, check digits, badges and stickers, and the mix-ups."""
