# A new case: three suppliers, one of them rare and slow, under three arrival laws.
#
#   ./run --configfile examples/three_suppliers.yaml --directory out/three

select: [three_suppliers]

cases:
  three_suppliers:
    title: Three suppliers
    service:
      kind: switching
      transitions:
        - [0.90, 0.08, 0.02]
        - [0.20, 0.75, 0.05]
        - [0.25, 0.15, 0.60]
      distributions:
        - {kind: uniform, low: 0.4, high: 0.8}
        - {kind: weibull, shape: 2, mean: 1.5}
        - {kind: lognormal, mean: 4, scv: 0.5}
    arrivals:
      - {name: bursty, kind: hyperexponential, scv: 4}
      - {name: scheduled, kind: deterministic}
    stock:
      arrivals: [{name: erlang3, kind: erlang, stages: 3}]
      utilizations: [0.6, 0.75, 0.85]
      holding: 0.5
      backorder: [20]
