"""Bytes to rows of text: encodings, CSV and workbooks."""
