# shellcheck shell=bash disable=SC2034
# All that differs between clusters. Edit this file, or name your own in TIGHTROPE_SITE: that one
# is read afterwards, so it need hold only what differs.

account=""
partition=""
sbatch_options=() # for every job, such as --qos=long or --mem-per-cpu=2G

# The environment modules that Tightrope was built with, such as (gcc openmpi petsc hdf5).
modules=()

# The launcher must match the MPI library. `srun --mpi=list` shows the choices; (mpirun) works too.
# Ranks that stop at a checkpoint are left to exit with their status, and ranks that outlive a
# crashed one are ended after 10 s.
launcher=(srun --mpi=pmix --kill-on-bad-exit=0 --wait=10)

# How long before its time limit a job is told to stop. SLURM may be up to a minute early.
warning_seconds=120
most_restarts=100

# The programs of this checkout, or else the installed ones.
PATH="${BASH_SOURCE[0]%/*}/../../build:${BASH_SOURCE[0]%/*}/../../build/venv/bin:$PATH"
