"""What the paper prints. No computation imports this: it serves the comparison and the report."""
