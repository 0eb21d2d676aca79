# corrq: waits and stock levels when service times are autocorrelated.
#
#                ┌─ estimate ───────┐
#   draw_traces ─┤                  ├─ fit ── approximate ── optimize_stock ── tables
#                └─ simulate_waits ─┘                                            │
#                                                        render_report ── figures
#
# config.yaml holds every parameter.


include: "workflow/rules/common.smk"  # how a rule runs its script
include: "workflow/rules/procedure.smk"  # the paper's steps: start here
include: "workflow/rules/beyond.smk"  # other methods, service levels and finite room
include: "workflow/rules/measured.smk"  # a user's own times and logs
include: "workflow/rules/report.smk"  # the tables, the figures and the report
include: "workflow/rules/sweeps.smk"
include: "workflow/rules/scoreboard.smk"


rule all:
    default_target: True
    input:
        every_result,
    localrule: True
