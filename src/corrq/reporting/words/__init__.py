"""Findings and numbers in words, which the terminal, the page and the PDF share."""
