"""What parses well and would still mislead. Each check mends it, warns of it or refuses it."""
