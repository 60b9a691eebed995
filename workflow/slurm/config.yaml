# Choose a partition and an account with SBATCH_PARTITION and SBATCH_ACCOUNT.
cluster: >-
  mkdir -p slurm-logs && sbatch --parsable --job-name=sx-{rule} --output=slurm-logs/%x-%j.log
  --cpus-per-task={threads} --mem={resources.mem_mb}M --time={resources.runtime}
cluster-status: status.sh
cluster-cancel: cancel.sh
max-status-checks-per-second: 1
jobs: 100
local-cores: 1
latency-wait: 60
retries: 1
keep-going: true
rerun-incomplete: true
