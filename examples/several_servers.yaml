# A desk with eight servers, whose calls come in runs of short and of long ones.
#
#   ./run --configfile examples/several_servers.yaml --directory out/desk

select: [desk]
utilizations: [0.5, 0.6, 0.7, 0.8, 0.9]

cases:
  desk:
    title: A desk with eight servers
    service: {kind: arta, coefficients: [0.8], marginal: {kind: lognormal, mean: 180, scv: 1}}
    servers: 8
    target: {share: 0.8, within: 20}
