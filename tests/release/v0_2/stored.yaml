# Every key and kind that release 0.2.0 added. format-2.tar.xz is the folder that the release wrote
# for it, with the data files of program.py. Its paths were made relative, and to stay small it
# lacks Snakemake's log and the figures' PNG and PDF copies.
seed: 3
simulation: {replications: 3, customers: 2000, warmup: 100, estimate_from: 4000}
utilizations: [0.4, 0.7]
percentiles: [75, 95]
select: [press, measured, desk]
cases:
  press:
    service: {kind: map, d0: [[-1.1, 0.05], [0.1, -4.3]], d1: [[1, 0.05], [0.2, 4]]}
    arrivals:
      - name: spells
        process: {kind: arta, coefficients: [0.5], marginal: {kind: exponential, rate: 1}}
    target: {share: 0.8, within: 3}
  measured:
    service:
      kind: trace
      path: calls.txt
      separator: "|"
      time_format: day-first
      start: answered
      end: ended
      where: [outcome=answered]
      order_by: came
      by: team
      group: east
    fit_model: true
    stock: {utilizations: [0.6], backorder: [9]}
  desk:
    service:
      kind: trace
      path: calls.txt
      time_format: "%d/%m/%Y %H:%M:%S"
      arrival: came
      wait: queued:s
      column: talk:s
      where: [outcome=answered, team=east]
    servers: 2
    target: {share: 0.8, within: 60}
  stocked:
    service: {kind: mmpp, generator: [[-0.2, 0.2], [0.3, -0.3]], rates: [1, 4]}
    arrivals: [{name: gaps, process: {kind: trace, path: gaps.csv}}]
    stock: {utilizations: [0.6]}
sweeps:
  rates:
    case: stocked
    title: Rates and costs
    points: [{"service.rates[1]": 3}, {"service.rates[1]": 5}]
    vary: {stock.backorder: [4, 20]}
    without: [spitzer]
    points_per_job: 2
