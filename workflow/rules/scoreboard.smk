# The optional scoreboard of every method on random models.

BOARD = config["scoreboard"]
BOARD_JOBS = min(BOARD["jobs"], BOARD["models"])
BOARD_MB = 500 + BOARD["customers"] // 20_000
# Four times what a job takes on a recent processor.
BOARD_MINUTES = 5 + int(BOARD["models"] / BOARD_JOBS * (1 + 3 * BOARD["customers"] / 1e6) / 15)


rule score_models:
    """Score every method on one share of the random models."""
    input:
        HISTORY,
    output:
        "results/scoreboard/shares/{share}.json",
    log:
        "results/logs/score_models/{share}.log",
    wildcard_constraints:
        share=r"\d+",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: attempt * BOARD_MB,
        runtime=lambda wildcards, attempt: attempt * BOARD_MINUTES,
    params:
        settings=settings(
            "score_models",
            seed=config["seed"],
            models=BOARD["models"],
            customers=BOARD["customers"],
            jobs=BOARD_JOBS,
        ),
    shell:
        SCRIPT


rule scoreboard:
    """Summarize each method's errors over all the random models."""
    input:
        expand("results/scoreboard/shares/{share}.json", share=range(BOARD_JOBS)),
    output:
        "results/scoreboard/summary.md",
        "results/scoreboard/summary.csv",
        "results/scoreboard/errors.csv",
        "results/scoreboard/models.csv",
    log:
        "results/logs/scoreboard.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        settings=settings("scoreboard", seed=config["seed"], models=BOARD["models"]),
    shell:
        SCRIPT
