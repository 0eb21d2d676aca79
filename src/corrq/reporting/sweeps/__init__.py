"""A sweep's files, tables, figures and section of the report."""
