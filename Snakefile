# corrq: waits and stock levels when service times are autocorrelated.
#
#           ┌─ estimate ──────────────────┐
#   traces ─┼─ simulate waits and stock ──┼─ fit I(rho), approximate, ── tables, figures ── report
#           └─ predict from the trace ────┤  and choose the stock
#   models ─── solve exactly ─────────────┘
#
# config.yaml holds every parameter.


include: "workflow/rules/common.smk"
include: "workflow/rules/traces.smk"
include: "workflow/rules/estimation.smk"
include: "workflow/rules/simulation.smk"
include: "workflow/rules/measured.smk"
include: "workflow/rules/methods.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/sweeps.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/scoreboard.smk"


rule all:
    default_target: True
    input:
        plan.final_files(),
        plan.tables(),
        plan.figures(),
        plan.overview(),
        str(VERDICT),
    localrule: True
