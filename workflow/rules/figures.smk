# Figures, each as SVG, PDF and PNG.


# One job draws all of a case's figures, so there is a rule for each set of them.
for number, (names, cases) in enumerate(plan.figure_groups().items(), 1):

    rule:
        """Draw a case's figures."""
        name:
            f"figures_{number}"
        input:
            script=bundled("scripts/draw_figures.py"),
            results="results/work/{case}/results.json",
            changed=unless_current(f"figures_{number}"),
        output:
            case_figures(names),
        log:
            "results/logs/figures/{case}.log",
        wildcard_constraints:
            case=one_of(cases),
        localrule: True
        conda:
            ENVIRONMENT
        shell:
            as_job("{input.script:q} --results {input.results:q} --output {output:q} --log {log:q}")


class JobWildcards(dict):
    __getattr__ = dict.__getitem__


@functools.cache
def rule_parents():
    """The rules that a whole run needs, each with those that it reads from.

    `snakemake --rulegraph` finds the same, but takes as long to start as several jobs do.
    """
    ours = {name: getattr(rules, name) for name in JOB_RULES}
    top = Folder.of_log(Path(rules.estimate.log[0])).results.parent
    parents, seen = {}, set()

    @functools.cache
    def maker_of(path):
        name = next((name for name in ours if ours[name].rule.is_producer(path)), None)
        if name is None:
            return None
        step = re.sub(r"_\d+$", "", name)
        wildcards = JobWildcards(ours[name].rule.get_wildcards(path))
        if (job := (name, *wildcards.items())) not in seen:
            seen.add(job)
            read = [item for key, item in ours[name].input.items() if key != "changed"]
            makers = set(map(maker_of, map(str, files_of(read, wildcards)))) - {None}
            parents[step] = sorted(makers.union(parents.get(step, [])))
        return step

    for name in [*plan.final_files(), *plan.tables()]:
        maker_of(str(top / name))
    return dict(sorted(parents.items()))


rule rule_graph:
    """Draw the graph of the rules that this configuration runs."""
    input:
        script=bundled("scripts/rule_graph.py"),
        changed=unless_current("rule_graph"),
    output:
        multiext("results/figures/rule_graph", ".svg", ".pdf", ".png"),
    log:
        "results/logs/rule_graph.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        parents=told(lambda wildcards: rule_parents()),
    shell:
        as_job("{input.script:q} --parents {params.parents:q} --output {output:q} --log {log:q}")
