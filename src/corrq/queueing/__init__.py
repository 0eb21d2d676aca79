"""A queue, its solution, and the stock that follows from it."""
