"""Tables, apart from any file format."""
