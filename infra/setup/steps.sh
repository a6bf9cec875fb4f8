# shellcheck shell=bash
# How set-up shows its progress, fails, and keeps two starts from working at once.

log=${state:?}/last-step.log

fail() {
  echo "reenact: $*" >&2
  exit 1
}

# Held until the script ends or calls unlock. The system releases it however the script dies.
lock() {
  { mkdir -p "$state" && : >>"$state/lock"; } 2>/dev/null || fail "set-up needs to write to ${artifacts:?}, and this user cannot."
  exec 9>>"$state/lock"
  if ! flock --nonblock 9; then
    echo "Waiting for another reenact to finish setting up ..."
    flock 9
  fi
}

unlock() { exec 9>&-; }

# step DESCRIPTION COMMAND...: prints a dot every two seconds, and the command's output only if it fails.
step() {
  local description=$1 started=$SECONDS status=0 ticker
  printf '%s ' "$description"
  (while kill -0 $$ 2>/dev/null; do printf . && sleep 2 >/dev/null 2>&1; done) 9>&- &
  ticker=$!
  # The outer subshell keeps the lock while the command runs. The command doesn't get it, since the compiler's server outlives it.
  (
    ("${@:2}") 9>&-
    exit $?
  ) >"$log" 2>&1 || status=$?
  kill "$ticker" 2>/dev/null || true
  if ((status != 0)); then
    echo " failed"
    tail -n 25 "$log"
    fail "that step failed; its whole output is in $log. Run the command again to carry on from here."
  fi
  echo " $((SECONDS - started)) s"
}

# sdk COMMAND ARGUMENTS...: from the checkout, so that its global.json holds, and with one set of properties, so that
# the app and the tests share their compiled files.
sdk() { (cd "${root:?}" && dotnet "$@" --configuration Release -p:Cuda="${cuda:?}" -nodeReuse:false -tl:off); }
