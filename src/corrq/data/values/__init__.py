"""The text of cells as numbers, durations and instants."""
