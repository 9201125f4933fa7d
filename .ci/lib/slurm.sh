# Sourced by the scripts that need a Slurm cluster of one node, once they have a temporary folder in $work. Its daemons
# listen on 127.0.0.1 and keep all their files there. It needs root, and touches no cluster that the machine belongs to.
export SLURM_CONF=$work/slurm.conf
PATH=$PATH:/usr/sbin
daemons=()

# await SECONDS COMMAND...: repeats a command until it succeeds.
await() {
  local deadline=$((SECONDS + $1))
  shift
  until "$@"; do
    ((SECONDS < deadline)) || { echo "gave up waiting for: $*" >&2; return 1; }
    sleep 0.2
  done
}

queue_is_empty() { local jobs; jobs=$(squeue --noheader) && [[ -z $jobs ]]; }
node_is_idle() { [[ $(sinfo --noheader --format=%t 2> /dev/null) == idle ]]; }

free_port() {
  local port=$1
  while [[ -n $(ss -Htan "sport = :$port") ]]; do ((port++)); done
  echo "$port"
}

stop_cluster() {
  if ((${#daemons[@]} == 3)); then scancel --partition=main && await 15 queue_is_empty || true; fi
  local daemon
  for daemon in "${daemons[@]}"; do kill "$daemon" 2> /dev/null && wait "$daemon" || true; done
}

start_cluster() {
  local host controller_port
  host=$(hostname -s)
  # The daemons listen on the address of the host's name.
  getent -s files ahostsv4 "$(hostname)" | grep -q '^127\.' || { echo "/etc/hosts must give $(hostname) a loopback address" >&2; return 1; }
  controller_port=$(free_port $((20000 + RANDOM % 10000)))
  chmod 755 "$work"
  mkdir "$work/state" "$work/spool"
  cat > "$SLURM_CONF" <<CONF
ClusterName=em2c
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$controller_port
SlurmdPort=$(free_port $((controller_port + 1)))
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$work/munge.socket
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
SlurmdParameters=config_overrides
MaxArraySize=3
KillWait=3
NodeName=$host NodeAddr=127.0.0.1 CPUs=3
PartitionName=main Nodes=ALL Default=YES
CONF
  mungekey --create --keyfile="$work/munge.key"
  munged --foreground --force --socket="$work/munge.socket" --key-file="$work/munge.key" \
    --pid-file="$work/munged.pid" --seed-file="$work/munge.seed" &> "$work/munged.log" &
  daemons=($!)
  await 10 test -S "$work/munge.socket"
  slurmctld -D &> "$work/slurmctld.log" &
  daemons=($! "${daemons[@]}")
  slurmd -D &> "$work/slurmd.log" &
  daemons=($! "${daemons[@]}")
  await 30 node_is_idle
}
