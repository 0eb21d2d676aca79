"""What the rules share: the plan, the jobs' receipts and the results folder. No Snakemake here."""
