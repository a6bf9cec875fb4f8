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
  local checkers=${root:?}/tests/OpenApi
  [[ $checkers/node_modules/.package-lock.json -nt $checkers/package-lock.json ]] ||
    step "Fetching the OpenAPI checkers" npm --prefix "$checkers" ci --loglevel=error
}

# The oldest and the newest FFmpeg that we support, for the long tests.
install_other_ffmpegs() {
  [[ ${REENACT_TEST_LONG-} == true ]] && has micromamba || return 0
  ensure_conda ffmpeg=4.4.2
  ensure_conda ffmpeg=9.0.2
}
