# One of the paper's cases with other parameters: TES+ that climbs slowly and drops at once, with
# lognormal times. Keys that are left out keep their values from config.yaml.
#
#   ./run --configfile examples/sawtooth.yaml --directory out/sawtooth

select: [tes]
utilizations: [0.3, 0.5, 0.7, 0.85, 0.95]

cases:
  tes:
    service:
      low: -0.1
      high: 0.3
      marginal: {kind: lognormal, mean: 1, scv: 1.5}
    fit: auto
    arrivals: [{name: erlang4, kind: erlang, stages: 4}]
