# Sweeps: one case at many settings.


rule solve_sweep:
    """Run every step for a batch of a sweep's queues, short of choosing the stock."""
    input:
        script_file("solve_sweep.py"),
        data=of_batch(batch_data),
    output:
        "results/work/sweep.{sweep}/{batch}.json",
    log:
        "results/logs/solve_sweep/{sweep}.{batch}.log",
    benchmark:
        "results/logs/solve_sweep/{sweep}.{batch}.tsv"
    conda:
        ENVIRONMENT
    resources:
        **asking(of_batch(SweepPlan.memory_mb), of_batch(SweepPlan.minutes)),
    params:
        settings(tasks=of_batch(SweepPlan.tasks), shared=of_batch(lambda sweep, _: sweep.shared)),
    shell:
        RUN_SCRIPT


for number, sweep in enumerate(plan.sweeps.values(), 1):

    rule:
        """Choose each point's stock, and write a sweep's values, tables and figures."""
        name:
            f"conclude_sweep_{number}"
        input:
            script_file("conclude_sweep.py", in_rule=f"conclude_sweep_{number}"),
            batches=sweep.solved(),
        output:
            sweep.section,
            sweep.published(),
        log:
            f"results/logs/conclude_sweep/{sweep.name}.log",
        conda:
            ENVIRONMENT
        resources:
            **asking(sweep.concluding_memory_mb(), sweep.concluding_minutes()),
        params:
            settings(name=sweep.name, sweep=sweep.settings, case=sweep.case),
        shell:
            RUN_SCRIPT
