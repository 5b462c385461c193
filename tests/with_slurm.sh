#!/usr/bin/env bash
# Runs a command with a real one-node SLURM of its own: tests/with_slurm.sh COMMAND...
#
# The daemons live in a scratch folder, and in namespaces whose only network is the loopback. So they
# cannot meet a cluster that this machine belongs to, and every process ends with the command.
# The exit status is the command's, or 77 if SLURM cannot be started here.

set -euo pipefail
export PATH=$PATH:/usr/sbin:/sbin

skip() {
  echo "SKIPPED the test with a real SLURM: $*"
  exit 77
}

isolate=(unshare --net --uts --pid --mount-proc --kill-child)

if [[ ${1:-} != --isolated ]]; then
  for tool in slurmctld slurmd sbatch munged ip unshare; do
    if command -v "$tool" >/dev/null; then continue; fi
    if [[ -n ${EPISWEEP_NO_SKIP:-} ]]; then echo "$tool is not installed" && exit 1; fi
    skip "$tool is not installed (apt-get install slurmctld slurmd slurm-client munge iproute2)"
  done
  if ((EUID != 0)); then skip "it needs root"; fi
  "${isolate[@]}" true || skip "this system allows no private network"

  scratch=$(mktemp -d /tmp/episweep-slurm.XXXXXX) # a socket's path must be short
  trap 'rm -rf -- "$scratch"' EXIT
  status=0
  "${isolate[@]}" "$BASH" "$0" --isolated "$scratch" "$@" || status=$?
  if ((status != 0)); then tail -n 30 "$scratch"/slurm*.log >&2; fi
  exit "$status"
fi

scratch=$2
shift 2
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, getaddrinfo concludes that there is no IPv4

unset "${!SLURM_@}" "${!SBATCH_@}" "${!SRUN_@}" "${!SQUEUE_@}" "${!SCANCEL_@}"
export SLURM_CONF=$scratch/slurm.conf
export OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_btl_tcp_if_include=lo
# Open MPI names its files after the host and the job, which two of these clusters have in common.
export OMPI_MCA_btl_vader_backing_directory=$scratch OMPI_MCA_orte_tmpdir_base=$scratch
mkdir "$scratch"/{state,spool}

# The node claims more than it has, so that all tasks run at once. A requeued job waits cred_expire.
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$scratch/munge.socket,cred_expire=20
SlurmUser=root
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/slurmctld.pid
SlurmdPidFile=$scratch/slurmd.pid
TmpFS=$scratch
MailProg=/bin/true
MessageTimeout=60
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MaxArraySize=4
NodeName=localhost NodeAddr=127.0.0.1 Sockets=2 CoresPerSocket=8 ThreadsPerCore=1 RealMemory=16000
PartitionName=main Nodes=localhost Default=YES
END

chmod 755 "$scratch"
(umask 077 && head -c 128 /dev/urandom >"$scratch/munge.key")
munged --force --key-file="$scratch/munge.key" --socket="$scratch/munge.socket" \
  --pid-file="$scratch/munge.pid" --seed-file="$scratch/munge.seed" --log-file="$scratch/munge.log"
slurmctld -D >"$scratch/slurmctld.log" 2>&1 &
slurmd -D >"$scratch/slurmd.log" 2>&1 &

until [[ $(sinfo --noheader --format=%T 2>/dev/null) == idle ]]; do
  if ((SECONDS > 120)); then echo "SLURM did not start" >&2 && exit 1; fi
  sleep 0.2
done

"$@"
exit # without this line bash might become the command, which would not reap orphaned processes
