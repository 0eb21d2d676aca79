# Every key and kind that release 0.3.0 added. format-2.tar.xz is the folder that the release wrote
# for it, with the data files of program.py. Its paths were made relative, and to stay small it
# lacks Snakemake's own folder and the figures' PNG and PDF copies.
seed: 5
simulation: {replications: 3, customers: 3000, warmup: 300}
percentiles: [90]
select: [buffer, desk]
cases:
  buffer:
    service: {kind: mmpp, generator: [[-0.2, 0.2], [0.3, -0.3]], rates: [1, 4]}
    arrivals: [{name: line, process: {kind: departures, rho: 0.6, service: "erlang:2", servers: 2}}]
    capacity: 6
    loss_target: 0.05
    utilizations: [0.7]
    stock: {utilizations: [0.6], lost_sale: [30]}
  desk:
    service:
      kind: trace
      path: desk.csv
      time_format: year-first
      arrival: came
      wait: wait_s
      column: talk_s
      abandoned: outcome=left
    servers: observed
    target: {share: 0.8, within: 30}
  helpline:
    service: {kind: independent, distribution: {kind: exponential, rate: 1}}
    servers: 3
    utilizations: [0.8]
sweeps:
  patience:
    case: helpline
    vary: {patience: ["exponential:2", {kind: erlang, stages: 2, rate: 1}]}
    points_per_job: 2
