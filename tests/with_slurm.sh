#!/usr/bin/env bash
# Runs a command with a real two-node SLURM of its own: tests/with_slurm.sh COMMAND...
#
# The daemons live in a scratch folder, and in namespaces whose only network is a link between the
# nodes. So they cannot meet a cluster that this machine belongs to, and every process ends with the
# command. The controller and the command run on the first node.
# The exit status is the command's, or 77 if SLURM cannot be started here.

set -euo pipefail
export PATH=$PATH:/usr/sbin:/sbin

skip() {
  echo "SKIPPED the test with a real SLURM: $*"
  exit 77
}

isolate=(unshare --net --uts --pid --mount-proc --kill-child)

# SLURM's default way of tracking processes needs control groups. Without systemd it can use only
# those of version 1. Elsewhere, it has to look through /proc.
control_groups() { echo "/sys/fs/cgroup/freezer/$(basename "$scratch")"; }

# shellcheck disable=SC2317  # the trap calls it
clean_up() {
  rm -rf -- "$scratch"
  if [[ -d $(control_groups) ]]; then find "$(control_groups)" -depth -type d -delete; fi
}

if [[ ${1:-} != --isolated ]]; then
  for tool in slurmctld slurmd sbatch munged ip unshare nsenter; do
    if command -v "$tool" >/dev/null; then continue; fi
    if [[ -n ${EPISWEEP_NO_SKIP:-} ]]; then echo "$tool is not installed" && exit 1; fi
    skip "$tool is not installed (apt-get install slurmctld slurmd slurm-client munge iproute2)"
  done
  if ((EUID != 0)); then skip "it needs root"; fi
  "${isolate[@]}" ip link add type veth || skip "this system allows no private network"

  scratch=$(mktemp -d /tmp/episweep-slurm.XXXXXX) # a socket's path must be short
  trap clean_up EXIT
  status=0
  "${isolate[@]}" "$BASH" "$0" --isolated "$scratch" "$@" || status=$?
  if ((status != 0)); then tail -n 30 "$scratch"/slurm*.log >&2; fi
  exit "$status"
fi

scratch=$2
shift 2
mkdir "$scratch"/{state,node1,node2,cgroup,cgroup/freezer}
touch "$scratch"/node2.{net,uts}
unshare --net="$scratch/node2.net" --uts="$scratch/node2.uts" true

# on NODE COMMAND...
on() {
  if [[ $1 == node1 ]]; then
    "${@:2}"
  else
    nsenter --net="$scratch/$1.net" --uts="$scratch/$1.uts" "${@:2}"
  fi
}

echo "127.0.0.1 localhost" >"$scratch/hosts"
mount --bind "$scratch/hosts" /etc/hosts
ip link add wire type veth peer name wire netns "$scratch/node2.net"
for number in 1 2; do
  echo "192.0.2.$number node$number" >>"$scratch/hosts"
  on "node$number" hostname "node$number"
  on "node$number" ip address add "192.0.2.$number/24" dev wire
  on "node$number" ip link set lo up
  on "node$number" ip link set wire up
done

tracker=linuxproc
if [[ -e /sys/fs/cgroup/freezer/tasks ]] && mkdir -p "$(control_groups)"/node{1,2} 2>/dev/null; then
  tracker=cgroup
fi
echo "SLURM tracks processes with proctrack/$tracker"

unset "${!SLURM_@}" "${!SBATCH_@}" "${!SRUN_@}" "${!SQUEUE_@}" "${!SCANCEL_@}"
export SLURM_CONF=$scratch/slurm.conf
# The ranks far outnumber the processors, so one that waits must give way.
export OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader,tcp
export OMPI_MCA_oob_tcp_if_include=wire OMPI_MCA_btl_tcp_if_include=wire PRTE_MCA_oob_tcp_if_include=wire
# Open MPI names its files after the host and the job, which two of these clusters have in common.
export OMPI_MCA_btl_vader_backing_directory=$scratch OMPI_MCA_orte_tmpdir_base=$scratch

# The nodes claim more than they have, so that all tasks run at once. A requeued job waits
# cred_expire. A job in the partition `urgent` pre-empts those in `spare`.
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=node1
AuthInfo=socket=$scratch/munge.socket,cred_expire=20
SlurmUser=root
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/%n
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/%n/slurmd.pid
TmpFS=$scratch/%n
MailProg=/bin/true
MessageTimeout=60
KillWait=120
ProctrackType=proctrack/$tracker
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MaxArraySize=4
NodeName=node[1-2] Sockets=2 CoresPerSocket=8 ThreadsPerCore=1 RealMemory=16000
PartitionName=main Nodes=ALL PreemptMode=OFF Default=YES
PartitionName=spare Nodes=ALL GraceTime=600
PartitionName=urgent Nodes=ALL PriorityTier=2
END
printf '%s\n' CgroupPlugin=cgroup/v1 "CgroupMountpoint=$scratch/cgroup" >"$scratch/cgroup.conf"

# Each node sees a tree of control groups of its own.
start_node() {
  if [[ $tracker == linuxproc ]]; then
    on "$1" slurmd -D
    return
  fi
  echo "$BASHPID" >"$(control_groups)/$1/cgroup.procs"
  on "$1" unshare --cgroup --mount \
    sh -c "mount -t cgroup -o freezer freezer $scratch/cgroup/freezer && exec slurmd -D"
}

chmod 755 "$scratch"
(umask 077 && head -c 128 /dev/urandom >"$scratch/munge.key")
munged --force --key-file="$scratch/munge.key" --socket="$scratch/munge.socket" \
  --pid-file="$scratch/munge.pid" --seed-file="$scratch/munge.seed" --log-file="$scratch/munge.log"
slurmctld -D >"$scratch/slurmctld.log" 2>&1 &
for node in node1 node2; do start_node "$node" >"$scratch/slurmd-$node.log" 2>&1 & done

until [[ $(sinfo --noheader --partition=main --format='%D %T' 2>/dev/null) == "2 idle" ]]; do
  if ((SECONDS > 120)); then echo "SLURM did not start" >&2 && exit 1; fi
  sleep 0.2
done

"$@"
exit # without this line bash might become the command, which would not reap orphaned processes
