"""A study: its checked configuration, its stages as plain functions, and their results."""
