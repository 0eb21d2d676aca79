# The methods that draw no random numbers, and each case's conclusions.


for method in methods_of("heavy"):

    rule:
        """Solve a case's queues by a method that is heavy enough for a job of its own."""
        name:
            method.name
        input:
            script=bundled("scripts/solve.py"),
            traces=of_case(plan.sampled_traces) if method.needs_traces else [],
            changed=unless_current(method.name),
        output:
            "results/work/{case}/%s.json" % method.name,
        log:
            "results/logs/%s/{case}.log" % method.name,
        benchmark:
            "results/logs/%s/{case}.tsv" % method.name
        priority: int(method.needs_traces)  # long jobs go first, so that no core idles at the end
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=memory if method.needs_traces else solver_memory,
            runtime=minutes if method.needs_traces else solver_minutes,
        params:
            method=told(method.name),
            case=CASE,
            model=MODEL,
            sampling=told(of_case(plan.drawing) if method.needs_traces else None),
            waits=WAITS,
            stock=STOCK,
            percentiles=told(plan.config.percentiles),
            target=TARGET,
        shell:
            as_job(
                "{input.script:q} --traces {input.traces:q} --method {params.method:q}"
                " --case {params.case:q} --model {params.model:q} --sampling {params.sampling:q}"
                " --waits {params.waits:q} --stock {params.stock:q}"
                " --percentiles {params.percentiles:q} --target {params.target:q}"
                " --output {output:q} --log {log:q}"
            )


rule conclude:
    """Pool the replications, fit I(rho), solve the light methods, and choose the stock."""
    input:
        script=bundled("scripts/conclude.py"),
        estimate="results/work/{case}/estimate.json",
        arrivals=of_case(plan.described_arrivals),
        waits=of_case(plan.simulated_waits),
        stock=of_case(plan.simulated_stock),
        limits=of_case(plan.simulated_target),
        solved=of_case(plan.solved),
        replay=of_case(plan.replayed),
        sized=of_case(plan.sized),
        intervals=of_case(plan.intervals),
        fitted=of_case(plan.fitted_model),
        changed=unless_current("conclude"),
    output:
        "results/work/{case}/results.json",
    log:
        "results/logs/conclude/{case}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        model=MODEL,
        sampling=told(of_case(plan.sampling)),
        questions=told(of_case(plan.questions)),
    shell:
        as_job(
            "{input.script:q} --estimate {input.estimate:q} --arrivals {input.arrivals:q}"
            " --waits {input.waits:q} --stock {input.stock:q} --limits {input.limits:q}"
            " --solved {input.solved:q} --intervals {input.intervals:q} --fitted {input.fitted:q}"
            " --replay {input.replay:q} --model {params.model:q} --sampling {params.sampling:q}"
            " --sized {input.sized:q} --questions {params.questions:q}"
            " --output {output:q} --log {log:q}"
        )
