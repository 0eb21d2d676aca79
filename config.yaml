# The experiments of Araghi and Balcioğlu. To change them, write only what differs in a file of
# your own and pass it with --configfile. docs/reference/configuration.md describes every key.

seed: 2009

simulation:
  replications: 20
  customers: 1000000 # in each replication, after the warm-up
  warmup: 1000
  jobs: 1 # the number of jobs that share a case's replications
  keep_traces: true # false saves the disk: each reader draws the traces again
  estimate_from: 200000000 # the most customers that `estimate` and `spitzer` read

utilizations: [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
percentiles: [50, 90, 99] # of the wait

select: [tes, superposed, mmpp, suppliers, failures, failures_as_printed]

cases:
  tes: # Tables 1 and 2
    title: TES+
    service:
      kind: tes
      low: -0.2
      high: 0.2
      marginal: {kind: exponential, rate: 0.8}
    fit: power
    arrivals: [{name: erlang10, kind: erlang, stages: 10}]

  superposed: # Tables 3 and 4
    title: Superposed streams
    service:
      kind: superposition
      streams:
        - {count: 5, distribution: {kind: erlang, stages: 2, rate: 0.2}}
        - {count: 5, distribution: {kind: erlang, stages: 3, rate: 0.3}}
    fit: power
    arrivals: [{name: erlang10, kind: erlang, stages: 10}]

  mmpp: # Tables 5 and 6
    title: Two-state MMPP
    service:
      kind: mmpp
      generator: [[-0.03, 0.03], [0.16, -0.16]]
      rates: [0.2, 4]
    fit: log
    fit_to: exact # as in the paper, this case needs no simulation for its fit
    arrivals: [{name: erlang10, kind: erlang, stages: 10}]

  suppliers: # Tables 7 and 8
    title: Two suppliers
    service:
      kind: switching
      transitions: [[0.85, 0.15], [0.15, 0.85]]
      distributions:
        - {kind: deterministic, value: 0.02}
        - {kind: erlang, stages: 5, rate: 40}
    fit: power
    stock:
      arrivals: [{name: erlang2, kind: erlang, stages: 2}]
      utilizations: [0.7, 0.8, 0.9]
      holding: 1
      backorder: [10, 80]

  # Tables 9 and 10. The paper's time to failure cannot produce them; this shape is calibrated to
  # the I_x that it prints (docs/background/errata.md).
  failures:
    title: Failures, calibrated
    service:
      kind: failures
      processing: {kind: erlang, stages: 5, rate: 5}
      time_to_failure: {kind: weibull, shape: 2.253, mean: 3.334}
      repair: {kind: uniform, low: 1.4166666666666667, high: 1.9166666666666667} # 17/12, 23/12
    fit: power
    stock:
      arrivals: [{name: erlang2, kind: erlang, stages: 2}]
      utilizations: [0.7, 0.8, 0.9]
      holding: 1
      backorder: [10, 80]

  failures_as_printed: # the model in the text of Section 3.2
    title: Failures, as printed
    service:
      kind: failures
      processing: {kind: erlang, stages: 5, rate: 5}
      time_to_failure: {kind: weibull, shape: 0.5, scale: 1.667}
      repair: {kind: uniform, low: 1.4166666666666667, high: 1.9166666666666667}
    fit: power
    stock:
      arrivals: [{name: erlang2, kind: erlang, stages: 2}]
      utilizations: [0.7, 0.8, 0.9]
      holding: 1
      backorder: [10, 80]

# The optional target `scoreboard`, which scores every method on random models.
scoreboard:
  models: 120
  customers: 1000000 # the length of the trace that each method sees
  jobs: 4
