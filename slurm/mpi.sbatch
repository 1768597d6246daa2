#!/bin/bash
# Runs a wdnd-hpc campaign as one MPI job, on as many nodes as its ranks need. It saves before its time is up,
# and requeues itself until the campaign is done.
#
#   sbatch [sbatch options] THIS_FILE [CAMPAIGN.toml] [sweep options]
#
#SBATCH --job-name=wdnd-hpc
#SBATCH --ntasks=64
#SBATCH --cpus-per-task=1
#SBATCH --output=wdnd-hpc-%j.log
#SBATCH --mem-per-cpu=1000M
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# Load modules or activate an environment here.

# These come from the shell that submitted the job, and would mislead MPI or squeue.
unset "${!SLURM_STEP_@}" "${!SLURM_CPU_BIND@}" "${!SQUEUE_@}" PMI_FD PMI_RANK PMI_SIZE PMIX_RANK

job=$SLURM_JOB_ID
# The sweep and this script talk through this file, since launchers lose signals and change exit statuses.
# It also counts the requeues since the last one that stored any work.
notes=$PWD/.wdnd-hpc-$job
fruitless=0
if ! touch "$notes" 2>/dev/null; then
    notes=$(mktemp) fruitless=${SLURM_RESTART_COUNT:-0}
fi
earlier=$(grep -E '^(work|requeue)' "$notes")
echo "$earlier" >"$notes"
trap 'rm -f "$notes"' EXIT
said() { grep -qx "$1" "$notes"; }

sweep=(wdnd-hpc sweep --job-file "$notes")

# For example, WDND_LAUNCHER="srun --mpi=pmix --kill-on-bad-exit".
read -ra launcher <<<"${WDND_LAUNCHER:-mpirun -n $SLURM_NTASKS}"
command=("${launcher[@]}" "${sweep[@]}" "$@")

# SLURM warns this shell alone, and a trap runs only while the command is in the background.
terminated='' woken=1
trap 'woken=1; echo stop >>"$notes"' USR1
trap 'terminated=TERMINATED woken=1; echo stop >>"$notes"' TERM
"${command[@]}" &
pid=$!
while [[ $woken ]]; do
    woken=''
    wait "$pid"
    status=$?
done

if ((status > 128)) || { ((status != 75)) && said stopped; } || { said began && ! said ended; }; then
    echo "The sweep was cut off with status $status, as when a rank or a node is lost or memory runs out." >&2
    echo stop >>"$notes"
    for _ in {1..15}; do # its ranks may have outlived their launcher, and be saving
        said began && ! said ended && sleep 1
    done
elif ((status != 75)); then # 75 means that work is left
    exit "$status"
fi

# A job that is cancelled must stay so, and one that is pre-empted is requeued by SLURM. Both get SIGTERM.
for pause in 1 2 4 0; do
    state=$(squeue --noheader --states all --jobs "$job" --format %T) && break
    state=${terminated:-RUNNING}
    sleep "$pause"
done
if [[ $state != RUNNING ]]; then
    exit 75
fi
((fruitless += $(awk '/^work/ && $2 != work {work = $2; n = 0} /^requeue/ {n++} END {print n + 0}' "$notes")))
if ((fruitless >= ${WDND_MAX_REQUEUES:-20})); then
    echo "Work is left after $fruitless requeues without progress. Submit this script again to go on." >&2
    exit 75
fi
echo "Requeueing job $job." >&2
echo requeue >>"$notes"
trap - EXIT
scontrol requeue "$job" || rm -f "$notes"
exit 75
