# The optional scoreboard of every method on random models.
