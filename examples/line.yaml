# A line of stations. The oven's own times are independent and nearly constant, but its jobs come
# from a press that runs in fast and slow spells, either directly or by way of a trimmer.
#
#   ./run --configfile examples/line.yaml --directory out/line

select: [line]

cases:
  line:
    title: An oven behind a press
    service: {kind: independent, distribution: {kind: erlang, stages: 4, rate: 4}}
    arrivals:
      - name: press
        process: &press
          kind: departures
          rho: 0.8
          service: {kind: mmpp, generator: [[-0.03, 0.03], [0.16, -0.16]], rates: [0.2, 4]}
      - name: trimmer
        process: {kind: departures, rho: 0.7, service: "erlang:2", arrivals: *press}
