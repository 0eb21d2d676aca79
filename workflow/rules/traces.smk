# Times: drawn from a model, or read from a user's file.


rule draw_traces:
    """Draw some replications of a model's service times."""
    input:
        script=bundled("scripts/draw_traces.py"),
        changed=unless_current("draw_traces"),
    output:
        "results/work/{case}/{part}/trace.npy",
    log:
        "results/logs/draw_traces/{case}.{part}.log",
    benchmark:
        "results/logs/draw_traces/{case}.{part}.tsv"
    priority: 2
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        model=MODEL,
        sampling=told(of_part(plan.sampling)),
    shell:
        as_job(
            "{input.script:q} --model {params.model:q} --sampling {params.sampling:q}"
            " --output {output:q} --log {log:q}"
        )


rule read_trace:
    """Read measured service times. It goes first, so that a bad file stops the run at once."""
    input:
        script=bundled("scripts/read_trace.py"),
        data=of_case(data_file),
        changed=unless_current("read_trace"),
    output:
        "results/work/{case}/trace.npy",
        "results/work/{case}/source.json",
    log:
        "results/logs/read_trace/{case}.log",
    benchmark:
        "results/logs/read_trace/{case}.tsv"
    priority: 3
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        trace=told(of_case(plan.reading)),
        groups=told(of_case(planned_groups)),
    shell:
        as_job(
            "{input.script:q} --data {input.data:q} --trace {params.trace:q}"
            " --groups {params.groups:q} --output {output:q} --log {log:q}"
        )


rule read_arrivals:
    """Read measured interarrival times."""
    input:
        script=bundled("scripts/read_trace.py"),
        data=of_stream(data_file),
        changed=unless_current("read_arrivals"),
    output:
        "results/work/{case}/arrivals/{stream}/trace.npy",
        "results/work/{case}/arrivals/{stream}/source.json",
    log:
        "results/logs/read_arrivals/{case}.{stream}.log",
    benchmark:
        "results/logs/read_arrivals/{case}.{stream}.tsv"
    priority: 3
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=memory,
        runtime=minutes,
    params:
        trace=told(of_stream(plan.reading)),
        logged=told(of_stream(lambda case, name: plan.cases[case].streams[name].is_logged)),
    shell:
        as_job(
            "{input.script:q} --data {input.data:q} --trace {params.trace:q}"
            " --logged {params.logged:q}"
            " --output {output:q} --log {log:q}"
        )
