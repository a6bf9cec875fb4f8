# shellcheck shell=bash
# Starts, watches and stops the cluster's processes. Each has NAME.pid and NAME.log in $cluster.

is_listening() { (exec 3<>"/dev/tcp/127.0.0.1/$1") 2>/dev/null; }

# When a live process started, which tells it from a later one with the same number.
started_at() {
  local stat fields
  { stat=$(<"/proc/$1/stat"); } 2>/dev/null || return 1
  read -ra fields <<<"${stat##*) }"
  [[ ${fields[0]} != Z ]] && echo "${fields[19]}"
}

is_running() {
  local pid started
  [[ -f ${cluster:?}/$1.pid ]] && read -r pid started <"$cluster/$1.pid" && [[ $(started_at "$pid") == "$started" ]]
}

# launch NAME COMMAND...: in a session of its own, so that it outlives the terminal and its children can be ended with it.
launch() {
  is_running "$1" && return
  setsid "${@:2}" </dev/null >>"$cluster/$1.log" 2>&1 &
  echo "$! $(started_at $! || echo never)" >"$cluster/$1.pid"
}

# halt NAME SIGNAL
halt() {
  local pid
  is_running "$1" || return 0
  read -r pid _ <"$cluster/$1.pid"
  if [[ $2 == KILL ]]; then kill -s KILL -- "-$pid"; else kill -s "$2" "$pid"; fi
  while is_running "$1"; do sleep 0.1; done
}

# await NAME COMMAND...: until the command succeeds.
await() {
  local deadline=$((SECONDS + 300))
  until "${@:2}"; do
    if ! is_running "$1" || ((SECONDS > deadline)); then
      tail -n 20 "$cluster/$1.log" >&2
      fail "$1 did not start; its output is in $cluster/$1.log. Run infra/cluster down before you try again."
    fi
    sleep 0.1
  done
}
