# A log with shifts and hang-ups, replayed on the servers that it shows. The path counts from here.
#
#   ./run --configfile examples/own_log.yaml --directory out/calls

select: [calls]

cases:
  calls:
    title: A generated call centre
    service:
      kind: trace
      path: generated_calls.csv
      arrival: came
      wait: wait_s
      column: talk_s
      abandoned: outcome=abandoned
    servers: observed
    target: {share: 0.8, within: 20}
