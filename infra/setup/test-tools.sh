# shellcheck shell=bash
# What only the tests need. `./reenact test` installs whatever of it is missing.

# Debian's packages, each named like a program that it brings.
test_programs=(jq chromium)

gltf_validator_package=(gltf-validator gltf-validator@2.0.0-dev.3.10
  'sha512-odJ4k0tRkGXiDGn78yDBg+fBbAIvBnXxh3RwAta0emSxGtyagFE8B4xELB1oYe3S5RD8Ci3uZAsZaascH2LAEQ==')

install_test_tools() {
  local program missing=()
  for program in npm "${test_programs[@]}"; do
    has "$program" || missing+=("$program")
  done
  install_system_packages "${missing[@]}"
  ensure_package "${gltf_validator_package[@]}"
}
