# The optional scoreboard of every method on random models. Its code is in scoreboard/.

BOARD = plan.config.scoreboard
SHARES = min(BOARD.jobs, BOARD.models)
STUDIES = ["models", "pairs", "lines", "losses", "samples", "replays"]
SCORES = "results/scoreboard/shares/{share}.{study}.json"
# Four times what a job takes on a recent processor.
BOARD_MINUTES = 5 + int(BOARD.models / SHARES * (6 + 16 * BOARD.customers / 1e6) / 15)
FOR_SCORES = asking(500 + BOARD.customers // 20_000, BOARD_MINUTES)
SERVICES = [case.model for case in plan.cases.values() if case.model and plan.config.plugins]


rule score_models:
    """Run one study on one share of the random models."""
    input:
        script_file("score_models.py"),
    output:
        SCORES,
    log:
        "results/logs/score_models/{share}.{study}.log",
    conda:
        ENVIRONMENT
    resources:
        **FOR_SCORES,
    params:
        settings(
            "study",
            seed=plan.config.seed,
            numbers=lambda job: list(range(int(job.share), BOARD.models, SHARES)),
            customers=BOARD.customers,
        ),
    shell:
        RUN_SCRIPT


rule score_own_processes:
    """Score every method on the processes that the plug-ins define."""
    input:
        script_file("score_own_processes.py"),
    output:
        "results/scoreboard/shares/own.json",
    log:
        "results/logs/score_own_processes.log",
    conda:
        ENVIRONMENT
    resources:
        **FOR_SCORES,
    params:
        settings(seed=plan.config.seed, board=BOARD, services=SERVICES),
    shell:
        RUN_SCRIPT


rule scoreboard:
    """Summarize each method's errors over all the random models."""
    input:
        script_file("summarize_scores.py", in_rule="scoreboard"),
        **{study: expand(SCORES, study=study, share=range(SHARES)) for study in STUDIES},
        own=["results/scoreboard/shares/own.json"] if plan.config.plugins else [],
    output:
        multiext("results/scoreboard/summary", ".md", ".csv"),
        expand("results/scoreboard/{name}.csv", name=["errors", "models", "pairs", "lines"]),
        expand("results/scoreboard/{name}.csv", name=["losses", "intervals", "fits", "replays"]),
    log:
        "results/logs/scoreboard.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings(seed=plan.config.seed, count=BOARD.models, services=SERVICES),
    shell:
        RUN_SCRIPT
