# Service times from a file, which is what `corrq analyze` configures. The path counts from here.
#
#   ./run --configfile examples/own_data.yaml --directory out/own

select: [oven]

cases:
  oven:
    title: Generated oven times
    service: {kind: trace, path: generated_times.csv, column: duration}
    arrivals: [erlang:2]
    stock: {arrivals: [erlang:2], utilizations: [0.7, 0.8], backorder: [20]}
