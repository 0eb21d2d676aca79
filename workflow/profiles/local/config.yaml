# One machine. `./run` and `corrq run` use this profile unless they are given another.
cores: all
scheduler: greedy # the default solves an integer program at every step, which gains nothing here
rerun-triggers: [mtime, software-env] # receipts cover the rest, and a moved checkout reruns nothing
