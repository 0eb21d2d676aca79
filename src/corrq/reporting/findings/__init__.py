"""What the results show, as typed values. Each is decided here, once."""
