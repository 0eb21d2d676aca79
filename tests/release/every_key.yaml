# Every configuration key and every kind of release 0.1.0. program.py writes the two data files.
seed: 5
simulation: {replications: 3, customers: 3000, warmup: 100, jobs: 1, keep_traces: false}
utilizations: [0.4, 0.7]
select: [suppliers, cycle, merged, modulated, machine, plain, text, workbook]
scoreboard: {models: 2, customers: 2000, jobs: 1}
cases:
  suppliers:
    service: {kind: switching, transitions: [[0.85, 0.15], [0.15, 0.85]]}
    stock: {utilizations: [0.7], backorder: [10]}
  cycle:
    title: A slow cycle
    service: {kind: tes, low: -0.1, high: 0.25, marginal: {kind: weibull, shape: 1.5, scale: 2}}
    fit: anchored
    arrivals: [{name: bursty, kind: hyperexponential, scv: 3}, "weibull:2"]
    stock: {arrivals: ["lognormal:0.5"], utilizations: [0.6], holding: 0.5, backorder: [4, 30]}
  merged:
    service:
      kind: superposition
      streams:
        - {count: 2, distribution: {kind: erlang, stages: 2, rate: 1}}
        - {distribution: {kind: hyperexponential, mean: 3, scv: 2}}
    fit: interpolate
    arrivals: [deterministic]
  modulated:
    service: {kind: mmpp, generator: [[-0.2, 0.2], [0.3, -0.3]], rates: [1, 4]}
    fit: log
    fit_to: exact
    arrivals: ["gamma:0.5", "hyperexponential:2"]
    stock: {}
  machine:
    service:
      kind: failures
      processing: {kind: gamma, mean: 1, scv: 0.3}
      time_to_failure: {kind: weibull, shape: 2, mean: 6}
      repair: {kind: uniform, low: 1, high: 2}
    fit: power
  plain:
    service: {kind: independent, distribution: {kind: lognormal, mean: 2, scv: 1.5}}
    fit: auto
    fit_to: simulation
    arrivals: [uniform, {name: even, kind: deterministic, value: 3}, {kind: exponential, rate: 2}]
  text:
    service:
      {kind: trace, path: times.csv, column: время, drop_invalid: true, decimal: ",", encoding: cp1251}
  workbook:
    service: {kind: trace, path: times.xlsx, sheet: June}
