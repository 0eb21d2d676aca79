"""Every method for the mean wait, scored on seeded random models."""
