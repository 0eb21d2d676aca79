# The paper's closing question: does its idea work when the arrivals are autocorrelated too?
# Here its two suppliers meet demand that comes in busy and quiet spells.
#
#   ./run --configfile examples/bursty_arrivals.yaml --directory out/bursty

select: [shop]

cases:
  shop:
    title: Two suppliers, with demand in spells
    service:
      kind: switching
      transitions: [[0.85, 0.15], [0.15, 0.85]]
      distributions:
        - {kind: erlang, stages: 4, rate: 200}
        - {kind: erlang, stages: 5, rate: 40}
    arrivals:
      - &spells
        name: spells
        process: {kind: mmpp, generator: [[-0.1, 0.1], [0.3, -0.3]], rates: [1, 5]}
      - name: tidal
        process: {kind: arta, coefficients: [0.6, 0.2], marginal: {kind: erlang, stages: 2, rate: 1}}
    target: {share: 0.9, within: 1}
    stock: {arrivals: [*spells], backorder: [20]}
