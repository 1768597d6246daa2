#!/bin/bash
# Runs a wdnd-hpc campaign as a job array, without MPI. Each element takes one shard, saves before its time is
# up, and requeues itself until its shard is done.
#
#   sbatch [sbatch options] THIS_FILE [CAMPAIGN.toml] [sweep options]
#
#SBATCH --job-name=wdnd-hpc
#SBATCH --array=0-15
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=8
#SBATCH --output=wdnd-hpc-%A_%a.log
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# Load modules or activate an environment here.

max_requeues=${WDND_MAX_REQUEUES:-20}
sweep=(wdnd-hpc sweep "$@")

# Not from the size of the array, which changes when one index is submitted again.
shards=${WDND_SHARDS:-16}
if ((SLURM_ARRAY_TASK_COUNT != shards)); then
    echo "This array runs $SLURM_ARRAY_TASK_COUNT of $shards shards. WDND_SHARDS sets their number." >&2
fi
job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
command=("${sweep[@]}" --shard "$SLURM_ARRAY_TASK_ID/$shards" --jobs "${SLURM_CPUS_PER_TASK:-1}")

# SLURM warns this shell alone, and a trap runs only while the command is in the background.
pid='' warned=''
trap 'warned=1 woken=1; kill -USR1 "$pid" 2>/dev/null' USR1 TERM
"${command[@]}" &
pid=$!
[[ $warned ]] && kill -USR1 "$pid"
woken=1
while [[ $woken ]]; do
    woken=''
    wait "$pid"
    status=$?
done

# 75 means that work is left. A warning that comes during start-up gives other statuses.
if ((status != 75)) && [[ $status == 0 || ! $warned ]]; then
    exit "$status"
fi
# A job that is cancelled must stay so, and one that is pre-empted is requeued by SLURM.
state=$(squeue --noheader --jobs "$job" --format %T)
if [[ $state && $state != RUNNING ]]; then
    exit 75
fi
if ((${SLURM_RESTART_COUNT:-0} >= max_requeues)); then
    echo "Work is left after $max_requeues requeues. Submit this script again to go on." >&2
    exit 75
fi
echo "Requeueing job $job." >&2
scontrol requeue "$job"
exit 75
