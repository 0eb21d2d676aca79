"""What is written: CSV, Markdown, LaTeX, HTML, PDF, YAML and text for a terminal."""
