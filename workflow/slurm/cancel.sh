#!/bin/sh
# Cancels jobs for Snakemake, which names them as sbatch --parsable did: 123, or 123;cluster.
# It allows two seconds, so neighbours on one cluster share a call.
status=0
while [ $# -gt 0 ]; do
	suffix=${1#"${1%%;*}"} jobs=
	while [ $# -gt 0 ] && [ "$1" = "${1%%;*}$suffix" ]; do
		jobs="$jobs ${1%%;*}"
		shift
	done
	(
		[ -z "$suffix" ] || export SLURM_CLUSTERS="${suffix#;}"
		scancel $jobs
	) || status=1
done
exit $status
