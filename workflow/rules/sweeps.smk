# Sweeps: one case at many settings.


rule solve_sweep:
    """Run every stage for a batch of a sweep's queues, short of choosing the stock."""
    input:
        script=bundled("scripts/solve_sweep.py"),
        data=of_batch(batch_data),
        changed=unless_current("solve_sweep"),
    output:
        "results/work/sweep.{sweep}/{batch}.json",
    log:
        "results/logs/solve_sweep/{sweep}.{batch}.log",
    benchmark:
        "results/logs/solve_sweep/{sweep}.{batch}.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=growing(of_batch(SweepPlan.memory_mb)),
        runtime=growing(of_batch(SweepPlan.minutes)),
    params:
        tasks=told(of_batch(SweepPlan.tasks)),
        shared=told(of_batch(lambda sweep, batch: sweep.shared)),
    shell:
        as_job(
            "{input.script:q} --data {input.data:q} --tasks {params.tasks:q}"
            " --shared {params.shared:q} --output {output:q} --log {log:q}"
        )


# Each sweep has tables and figures of its own, and so a rule of its own.
for number, sweep in enumerate(plan.sweeps.values(), 1):

    rule:
        """Choose each point's stock, and write a sweep's values, tables and figures."""
        name:
            f"conclude_sweep_{number}"
        input:
            script=bundled("scripts/conclude_sweep.py"),
            batches=sweep.solved(),
            changed=unless_current(f"conclude_sweep_{number}"),
        output:
            sweep.results(),
        log:
            f"results/logs/conclude_sweep/{sweep.name}.log",
        benchmark:
            f"results/logs/conclude_sweep/{sweep.name}.tsv"
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=growing(sweep.concluding_memory_mb()),
            runtime=growing(sweep.concluding_minutes()),
        params:
            name=told(sweep.name),
            sweep=told(sweep.settings),
            case=told(sweep.case),
        shell:
            as_job(
                "{input.script:q} --batches {input.batches:q} --name {params.name:q}"
                " --sweep {params.sweep:q} --case {params.case:q}"
                " --output {output:q} --log {log:q}"
            )
