# A log with arrival times, replayed on its four servers. The path counts from here.
#
#   ./run --configfile examples/own_log.yaml --directory out/calls

select: [calls]

cases:
  calls:
    title: A generated help desk
    service:
      kind: trace
      path: generated_log.csv
      arrival: came
      start: answered
      end: ended
      where: [outcome=answered]
    servers: 4
    target: {share: 0.8, within: 20}
