# A method and a process from a file of your own, beside the paper's MMPP.
#
#   ./run --configfile examples/robust_queueing.yaml --directory out/robust
#   ./run scoreboard --configfile examples/robust_queueing.yaml --directory out/robust

plugins: [robust_queueing.py]
select: [ear, mmpp]

cases:
  ear:
    title: EAR(1)
    service: {kind: ear, a: 0.8}
