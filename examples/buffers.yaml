# How much room the paper's MMPP needs, what stock to hold if sales are lost, and a helpline
# whose callers give up.
#   ./run --configfile examples/buffers.yaml --directory out/buffers
select: [press, helpline]
cases:
  press:
    title: A press with a buffer
    service: {kind: mmpp, generator: [[-0.03, 0.03], [0.16, -0.16]], rates: [0.2, 4]}
    capacity: 20
    loss_target: 0.01
    utilizations: [0.6, 0.8, 1.2]
    stock: {utilizations: [0.8], lost_sale: [500]}
  helpline:
    title: A helpline with impatient callers
    service:
      kind: arta
      coefficients: [0.9]
      marginal: {kind: lognormal, mean: 180, scv: 1}
    servers: 5
    patience: {kind: exponential, rate: 0.01}
    utilizations: [0.6, 0.8, 1, 1.2]
simulation: {replications: 10, customers: 500000}
