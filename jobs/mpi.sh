# shellcheck shell=bash
# Sourced by scripts that call mpirun, which otherwise refuses to start as root.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
