# The whole paper at a fiftieth of its size: the same tables, with wider intervals.
#
#   ./run --configfile examples/quick.yaml --directory out/quick

simulation:
  replications: 10
  customers: 40000
