"""Speed and quality measurements, printed as Markdown: `python -m benchmarks --help`."""
