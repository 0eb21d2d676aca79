# A Slurm cluster: ./run --workflow-profile workflow/profiles/slurm
# The rules give their own memory and run time. docs/guides/cluster.md has the rest.
executor: slurm
jobs: 100 # queued or running at one time
local-cores: 2 # for the light rules, which stay on the login node
retries: 2 # the second attempt asks for twice the memory and time, the third for three times
keep-going: true # one lost job should not idle the other cases
latency-wait: 60 # seconds for a file to show on a shared file system
scheduler: greedy
rerun-triggers: [mtime, software-env] # receipts cover the rest

# squeue answers with or without an accounting database. It forgets a finished job after Slurm's
# MinJobAge, 300 s by default: if yours is under 200 s, use sacct. But with sacct, the plugin
# waits for ever for a job that has been cancelled.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 10

# If your cluster needs them:
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
