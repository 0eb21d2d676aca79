# What it costs to ignore autocorrelation when choosing stock, as a supplier's runs get longer and
# backorders dearer. The paper's suppliers keep the next job with probability 0.85.
#
#   ./run --configfile examples/supplier_costs.yaml --directory out/costs

select: []
simulation: {replications: 10, customers: 300000, warmup: 20000}

cases:
  suppliers:
    stock: {utilizations: [0.8]}

sweeps:
  costs:
    title: Supplier persistence and backorder cost
    case: suppliers
    vary:
      service.transitions:
        - [[0.5, 0.5], [0.5, 0.5]]
        - [[0.7, 0.3], [0.3, 0.7]]
        - [[0.85, 0.15], [0.15, 0.85]]
        - [[0.9, 0.1], [0.1, 0.9]]
        - [[0.95, 0.05], [0.05, 0.95]]
        - [[0.98, 0.02], [0.02, 0.98]]
      stock.backorder: [2, 5, 10, 30, 80]
