# The configuration behind format-1.tar.xz, which is the folder that release 0.1.0 wrote for it.
simulation: {replications: 4, customers: 1500, warmup: 200}
utilizations: [0.5, 0.7]
select: [suppliers]
cases:
  suppliers:
    stock: {utilizations: [0.7], backorder: [10]}
