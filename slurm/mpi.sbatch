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
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

# Load modules or activate an environment here.

max_requeues=${WDND_MAX_REQUEUES:-20}
sweep=(wdnd-hpc sweep "$@")

# For example, WDND_LAUNCHER="srun --mpi=pmix --kill-on-bad-exit".
read -ra launcher <<<"${WDND_LAUNCHER:-mpirun -n $SLURM_NTASKS}"
job=$SLURM_JOB_ID
command=("${launcher[@]}" "${sweep[@]}")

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
