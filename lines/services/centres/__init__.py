"""A centre and its master data: lines, people, SKUs, rules, tokens and the audit record."""
