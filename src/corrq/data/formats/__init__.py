"""Each format as an `InputTable`. `files` tells the formats apart, and is the way in."""
