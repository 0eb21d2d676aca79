"""The configuration: read, merged over the defaults, and checked before any job starts."""
