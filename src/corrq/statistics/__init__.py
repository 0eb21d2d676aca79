"""What a sample says: estimates, intervals, run lengths and fitted curves."""
