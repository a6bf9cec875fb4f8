# shellcheck shell=bash
# Debian's packages.

as_root() {
  if [[ $(id -u) == 0 ]]; then "$@"; else sudo "$@"; fi
}

apt_install() {
  local quietly=(env DEBIAN_FRONTEND=noninteractive)
  # An interrupted install must be finished before apt will run. If either of these two fails, the install says why.
  as_root "${quietly[@]}" dpkg --configure --pending || true
  as_root apt-get update || true
  as_root "${quietly[@]}" apt-get install --yes --fix-broken --no-install-recommends -o DPkg::Lock::Timeout=300 "$@"
}

# Also installs what an interrupted run had begun, whose programs may be on the PATH and not yet work.
install_system_packages() {
  local packages=("$@") begun=()
  [[ -f ${state:?}/installing ]] && read -ra begun <"$state/installing"
  for package in "${begun[@]}"; do
    [[ " ${packages[*]} " == *" $package "* ]] || packages+=("$package")
  done
  if ((${#packages[@]} == 0)); then
    rm -f "$state/installing"
    return
  fi

  has apt-get || fail "these are missing, and there is no apt-get to install them: ${packages[*]}. Install them, then run this again."
  if [[ $(id -u) == 0 ]]; then
    echo "About to install with apt-get: ${packages[*]}"
  else
    local by_hand="Ask an administrator to run: apt-get install ${packages[*]}"
    has sudo || fail "installing needs root, and there is no sudo. $by_hand"
    echo "About to install with sudo apt-get: ${packages[*]}"
    # Asks for the password now, where the prompt can be seen.
    sudo true || fail "sudo was refused. $by_hand"
  fi
  echo "${packages[*]}" >"$state/installing"
  step "Installing ${packages[*]}" apt_install "${packages[@]}"
  rm -f "$state/installing"
}
