"""What the rules and their scripts share. It does not import Snakemake."""
