#!/usr/bin/env bash
# hosts.sh COUNT COMMAND... makes the hosts host1 to hostCOUNT, and runs the command on a login node
# beside them. There `mpirun -n R` places ranks on the hosts in turn, and they talk only over TCP.
#
# A host is a network namespace with a host name of its own, and a veth pair joins it to a bridge on
# the login node. The login node has its own network, processes and /run, so two calls share no name,
# and the kernel removes everything when this script ends, even by SIGKILL. Namespaces need root.
set -euo pipefail
fail() { echo "tests/hosts/hosts.sh: $*" >&2 && exit 2; }
[[ $# -ge 2 && $1 =~ ^[1-9][0-9]?$ ]] || fail "give a COUNT from 1 to 99, and then a command"
((EUID == 0)) || fail "run this as root, as with sudo"
PATH=$PATH:/usr/sbin:/sbin
command -v ip >/dev/null || fail "ip is missing; install iproute2"

if [[ $$ != 1 || -z "${TIGHTROPE_NEW_NAMESPACES:-}" ]]; then
  # unshare ignores SIGINT and SIGTERM, so this shell stays, and its end kills unshare.
  trap 'exit 130' INT
  TIGHTROPE_NEW_NAMESPACES=1 setpriv --pdeathsig KILL \
    unshare --net --uts --pid --fork --kill-child --mount-proc "$BASH" "${BASH_SOURCE[0]}" "$@" <&0 &
  wait $!
  exit
fi
unset TIGHTROPE_NEW_NAMESPACES

count=$1 folder=/run/hosts subnet=10.0.0
mount --no-mtab -t tmpfs tmpfs /run
mkdir "$folder"
hostname login
ip link set lo up
ip link add switch type bridge
ip address add "$subnet.254/24" dev switch
ip link set switch up
printf '%s\n' "127.0.0.1 localhost" "$subnet.254 login" >"$folder/addresses"

# Open MPI would bind the first rank of every host to the same core. So it binds none, and each host
# gets an equal share of the cores. With fewer cores than hosts, all share them and idle ranks yield.
# Open MPI 4.1 does not make ranks yield on these hosts by itself, even if they outnumber the slots.
IFS=, read -ra ranges < <(awk '$1 == "Cpus_allowed_list:" { print $2 }' /proc/self/status)
mapfile -t cores < <(for range in "${ranges[@]}"; do seq "${range%-*}" "${range#*-}"; done)
share=$((${#cores[@]} / count))
((share > 0)) || export OMPI_MCA_mpi_yield_when_idle=${OMPI_MCA_mpi_yield_when_idle:-1}

for ((number = 1; number <= count; number++)); do
  host=host$number
  ip netns add "$host"
  ip link add "$host" up master switch type veth peer name eth0 netns "$host"
  ip -netns "$host" address add "$subnet.$number/24" dev eth0
  ip -netns "$host" link set eth0 up
  ip -netns "$host" link set lo up
  touch "$folder/$host.uts"
  unshare --uts="$folder/$host.uts" hostname "$host"
  own=("${cores[@]:(number - 1) * share:share > 0 ? share : ${#cores[@]}}")
  (IFS=, && echo "${own[*]}") >"$folder/$host.cores"
  echo "$subnet.$number $host" >>"$folder/addresses"
  echo "$host slots=$((share > 0 ? share : 1))" >>"$folder/hostfile"
done
mount --no-mtab --bind "$folder/addresses" /etc/hosts

# mpirun calls this in place of ssh, with a host and the words of a shell command.
cat >"$folder/enter" <<'END'
#!/bin/sh
host=$1 && shift
exec nsenter --net="/run/netns/$host" --uts="/run/hosts/$host.uts" \
  taskset --cpu-list "$(cat "/run/hosts/$host.cores")" sh -c "$*"
END
chmod +x "$folder/enter"

# shellcheck source=jobs/mpi.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../jobs/mpi.sh"
unset "${!SLURM_@}" # or mpirun would take its hosts from the job around this script
export OMPI_MCA_plm_rsh_agent=$folder/enter OMPI_MCA_plm_rsh_no_tree_spawn=1
export OMPI_MCA_orte_default_hostfile=$folder/hostfile OMPI_MCA_orte_tmpdir_base=$folder
export OMPI_MCA_rmaps_base_mapping_policy=node OMPI_MCA_rmaps_base_oversubscribe=1
export OMPI_MCA_hwloc_base_binding_policy=none
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=tcp,self
export OMPI_MCA_btl_tcp_if_include=$subnet.0/24 OMPI_MCA_oob_tcp_if_include=$subnet.0/24

# This shell stays as the first process, which must collect the processes that lose their parents.
env --default-signal=INT,QUIT -- "${@:2}" || exit
