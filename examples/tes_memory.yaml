# How the approximation's error changes as the memory of TES+ service times grows. The paper has
# one point of this curve, with steps of ±0.2. Steps of ±0.5 give independent times.
#
#   ./run --configfile examples/tes_memory.yaml --directory out/memory

select: []
simulation: {replications: 10, customers: 600000, warmup: 40000}

sweeps:
  memory:
    title: TES+ with a growing memory
    case: tes
    points:
      - {service.low: -0.5, service.high: 0.5}
      - {service.low: -0.4, service.high: 0.4}
      - {service.low: -0.3, service.high: 0.3}
      - {service.low: -0.25, service.high: 0.25}
      - {service.low: -0.2, service.high: 0.2}
      - {service.low: -0.15, service.high: 0.15}
      - {service.low: -0.1, service.high: 0.1}
      - {service.low: -0.07, service.high: 0.07}
      - {service.low: -0.05, service.high: 0.05}
