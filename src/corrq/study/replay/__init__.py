"""What a log needs beyond a plain queue: its servers and patience, a verdict, and a schedule."""
