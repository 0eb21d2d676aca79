# The optional scoreboard of every method on random models.

BOARD = plan.config.scoreboard
BOARD_JOBS = min(BOARD.jobs, BOARD.models)
BOARD_SHARE = told(lambda wildcards: [*range(int(wildcards.share), BOARD.models, BOARD_JOBS)])
BOARD_MB = 500 + BOARD.customers // 20_000
# Four times what a job takes on a recent processor.
BOARD_MINUTES = 5 + int(BOARD.models / BOARD_JOBS * (6 + 16 * BOARD.customers / 1e6) / 15)


rule score_models:
    """Score every method on one share of the random models."""
    input:
        script=bundled("scripts/score_models.py"),
        changed=unless_current("score_models"),
    output:
        "results/scoreboard/shares/{share}.json",
        "results/scoreboard/shares/{share}.pairs.json",
        "results/scoreboard/shares/{share}.lines.json",
        "results/scoreboard/shares/{share}.losses.json",
    log:
        "results/logs/score_models/{share}.log",
    benchmark:
        "results/logs/score_models/{share}.tsv"
    wildcard_constraints:
        share=r"\d+",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: attempt * BOARD_MB,
        runtime=lambda wildcards, attempt: attempt * BOARD_MINUTES,
    params:
        seed=told(plan.config.seed),
        numbers=BOARD_SHARE,
        customers=told(BOARD.customers),
    shell:
        as_job(
            "{input.script:q} --seed {params.seed:q} --numbers {params.numbers:q}"
            " --customers {params.customers:q} --output {output:q} --log {log:q}"
        )


rule score_samples:
    """Score the intervals and the fitted models on one share of the random models."""
    input:
        script=bundled("scripts/score_samples.py"),
        changed=unless_current("score_samples"),
    output:
        "results/scoreboard/shares/{share}.samples.json",
    log:
        "results/logs/score_samples/{share}.log",
    benchmark:
        "results/logs/score_samples/{share}.tsv"
    wildcard_constraints:
        share=r"\d+",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: attempt * BOARD_MB,
        runtime=lambda wildcards, attempt: attempt * BOARD_MINUTES,
    params:
        seed=told(plan.config.seed),
        numbers=BOARD_SHARE,
        customers=told(BOARD.customers),
    shell:
        as_job(
            "{input.script:q} --seed {params.seed:q} --numbers {params.numbers:q}"
            " --customers {params.customers:q} --output {output:q} --log {log:q}"
        )


rule score_replays:
    """Score the replay on one share of the generated logs."""
    input:
        script=bundled("scripts/score_replays.py"),
        changed=unless_current("score_replays"),
    output:
        "results/scoreboard/shares/{share}.replays.json",
    log:
        "results/logs/score_replays/{share}.log",
    benchmark:
        "results/logs/score_replays/{share}.tsv"
    wildcard_constraints:
        share=r"\d+",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: attempt * BOARD_MB,
        runtime=lambda wildcards, attempt: attempt * BOARD_MINUTES,
    params:
        seed=told(plan.config.seed),
        numbers=BOARD_SHARE,
    shell:
        as_job(
            "{input.script:q} --seed {params.seed:q} --numbers {params.numbers:q}"
            " --output {output:q} --log {log:q}"
        )


rule scoreboard:
    """Summarize each method's errors over all the random models."""
    input:
        script=bundled("scripts/scoreboard.py"),
        shares=expand("results/scoreboard/shares/{share}.json", share=range(BOARD_JOBS)),
        pairs=expand("results/scoreboard/shares/{share}.pairs.json", share=range(BOARD_JOBS)),
        lines=expand("results/scoreboard/shares/{share}.lines.json", share=range(BOARD_JOBS)),
        losses=expand("results/scoreboard/shares/{share}.losses.json", share=range(BOARD_JOBS)),
        samples=expand("results/scoreboard/shares/{share}.samples.json", share=range(BOARD_JOBS)),
        replays=expand("results/scoreboard/shares/{share}.replays.json", share=range(BOARD_JOBS)),
        changed=unless_current("scoreboard"),
    output:
        "results/scoreboard/summary.md",
        "results/scoreboard/summary.csv",
        "results/scoreboard/errors.csv",
        "results/scoreboard/models.csv",
        "results/scoreboard/pairs.csv",
        "results/scoreboard/lines.csv",
        "results/scoreboard/losses.csv",
        "results/scoreboard/intervals.csv",
        "results/scoreboard/fits.csv",
        "results/scoreboard/replays.csv",
    log:
        "results/logs/scoreboard.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        seed=told(plan.config.seed),
        models=told(BOARD.models),
    shell:
        as_job(
            "{input.script:q} --shares {input.shares:q} --pairs {input.pairs:q}"
            " --lines {input.lines:q} --losses {input.losses:q}"
            " --samples {input.samples:q} --replays {input.replays:q} --seed {params.seed:q}"
            " --models {params.models:q} --output {output:q} --log {log:q}"
        )
