# The optional scoreboard of every method on random models.

BOARD = config["scoreboard"]
BOARD_JOBS = min(BOARD["jobs"], BOARD["models"])


def board_memory(wildcards, attempt):
    return attempt * (500 + BOARD["customers"] // 20_000)


def board_minutes(wildcards, attempt):
    """Four times what a job takes on a recent processor."""
    seconds = BOARD["models"] / BOARD_JOBS * (2 + 3 * BOARD["customers"] / 1e6)
    return attempt * (5 + int(4 * seconds / 60))


rule score_models:
    """Score every method on one share of the random models."""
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
        mem_mb=board_memory,
        runtime=board_minutes,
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
