"""A centre and its master data: lines, members, SKUs, rules, tokens and the audit record."""
