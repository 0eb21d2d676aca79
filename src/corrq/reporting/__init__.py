"""Tables, figures and the report. Everything here reads results and computes no queue."""
