#!/bin/sh
# Tells Snakemake how a job stands. Without it, a job that Slurm kills would be awaited for ever.
job=${1%%;*}
case $1 in *";"*) export SLURM_CLUSTERS="${1#*;}" ;; esac # sbatch --parsable may add ";cluster"

# Prints the last state that a command gave, passing over its warnings and headings.
state() {
	printf '%s\n' "$1" | {
		found=
		while read -r word _; do
			case $word in "" | *[!ABCDEFGHIJKLMNOPQRSTUVWXYZ_]*) ;; *) found=$word ;; esac
		done
		echo "$found"
	}
}

# Whoever does not answer is asked again later, unless it never will.
if answer=$(squeue --noheader --states=all --format=%T --jobs="$job" 2>&1); then
	answer=$(state "$answer")
else
	case $answer in *"Invalid job id"*) answer= ;; *) answer=RUNNING ;; esac
fi
# The controller forgets a job some minutes after its end; accounting, if it is on, does not.
if [ -z "$answer" ] && command -v sacct >/dev/null; then
	if answer=$(sacct --noheader --allocations --parsable2 --format=State --jobs="$job" 2>&1); then
		answer=$(state "$answer")
	else
		case $answer in *"storage is disabled"*) answer= ;; *) answer=RUNNING ;; esac
	fi
fi

case $answer in
COMPLETED) echo success ;;
"" | BOOT_FAIL | CANCELLED | DEADLINE | FAILED | NODE_FAIL | OUT_OF_MEMORY | PREEMPTED | TIMEOUT) echo failed ;;
*) echo running ;;
esac
