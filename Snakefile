# corrq: waits and stock levels when service times are autocorrelated.
#
#           ┌─ estimate ─┬─ fit I(rho) ─┬─ approximate waits ─┐
#   traces ─┼─ simulate ─┘              └─ optimise stock ────┼─ tables, figures ── report
#           └─ predict from the trace alone ──────────────────┤
#   models ─── solve exactly ─────────────────────────────────┘
#
# config.yaml holds every parameter. Each rule runs scripts/<rule>.py.


include: "workflow/rules/common.smk"
include: "workflow/rules/traces.smk"
include: "workflow/rules/estimation.smk"
include: "workflow/rules/simulation.smk"
include: "workflow/rules/fitting.smk"
include: "workflow/rules/waits.smk"
include: "workflow/rules/stock.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/scoreboard.smk"


rule all:
    default_target: True
    input:
        "results/report.html",
        "results/results.csv",
        "results/comparison.csv",
        "results/provenance.json",
        plan.tables(),
        plan.figures(),
    localrule: True
