#!/bin/sh
# Tells Snakemake how a job stands. Without it, a job that Slurm kills would be awaited for ever.
job=${1%%;*} # sbatch --parsable may add ";cluster"

if ! answer=$(squeue --noheader --states=all --format=%T --jobs="$job" 2>&1); then
	case $answer in
	*"Invalid job id"*) answer= ;;
	*) answer=RUNNING ;; # the controller did not answer: ask again later
	esac
fi
# The controller forgets a job some minutes after its end; accounting, if it is on, does not.
[ -n "$answer" ] || answer=$(sacct --noheader --allocations --parsable2 --format=State --jobs="$job" 2>/dev/null)

case $answer in
COMPLETED*) echo success ;;
"" | BOOT_FAIL* | CANCELLED* | DEADLINE* | FAILED* | NODE_FAIL* | OUT_OF_MEMORY* | PREEMPTED* | TIMEOUT*) echo failed ;;
*) echo running ;;
esac
