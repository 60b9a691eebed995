# Override these with --config NAME=VALUE, or with a --configfile of your own.
genomes: genomes.tsv     # the table of genomes and their shards
queries: null            # FASTA or FASTQ; without it, only the index is built
out: results
mode: merge              # merge: one index file; folder: search the shards as they are
alphabet: dna            # or protein
search: mems -l 19       # find, locate, count, genomes, mems, ms or align, and its options
queries_per_job: 1000000

# For each job. sxbuild keeps to the memory that it is given.
threads: 2
shard_mem_mb: 8000
merge_mem_mb: 16000
search_mem_mb: 8000
minutes: 240
