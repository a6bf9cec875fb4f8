# shellcheck shell=bash
# Debian starts a server as soon as it is installed, and at every boot, on every interface. The cluster wants only the programs.

server_services() {
  find /etc/init.d /lib/systemd/system -maxdepth 1 -type f ! -name '*@*' -printf '%f\n' 2>/dev/null |
    grep -E '^(rabbitmq|epmd|ceph|radosgw|rbdmap|nvm)' | LC_ALL=C sort || true
}

disable_service() {
  if [[ -f /etc/init.d/$1 ]]; then
    as_root update-rc.d "$1" disable
  elif has systemctl; then
    as_root systemctl disable "$1"
  else
    as_root find /etc/systemd/system -path '*.wants/*' -name "$1" -type l -delete
  fi
}

# Services that were there before are left as they are.
install_without_services() {
  local policy=/usr/sbin/policy-rc.d mark='# Written by Reenact, for the length of one install.' before status=0 service
  before=$(server_services)
  if [[ ! -e $policy ]] && has apt-get && { [[ $(id -u) == 0 ]] || has sudo; }; then
    printf '#!/bin/sh\n%s\nexit 101\n' "$mark" | as_root install --mode 755 /dev/stdin "$policy"
  fi
  # The trap keeps this shell alive through a Ctrl-C, so that it still tidies up.
  trap : INT TERM
  (install_system_packages "$@") || status=$?
  for service in $(LC_ALL=C comm -13 <(echo "$before") <(server_services)); do
    disable_service "$service" >/dev/null 2>&1 || echo "The system service $service could not be disabled; it may start at boot."
  done
  ! grep --quiet --no-messages --fixed-strings "$mark" "$policy" || as_root rm "$policy"
  trap - INT TERM
  return "$status"
}
