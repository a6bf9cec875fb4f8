# shellcheck shell=bash
# Programs from conda-forge, for those who have micromamba. Each has a folder of its own in artifacts/conda.

conda_folder() { echo "${artifacts:?}/conda/${1//=/-}"; }

create_conda_folder() {
  rm -rf "$2" && micromamba create --yes --quiet --prefix "$2" --channel conda-forge "$1" && : >"$2/installed"
}

# ensure_conda NAME=VERSION
ensure_conda() {
  local folder
  folder=$(conda_folder "$1")
  [[ ! -e $folder/installed ]] || return 0
  has micromamba || fail "$1 comes from conda-forge, which needs micromamba."
  lock
  [[ -e $folder/installed ]] || step "Installing $1 from conda-forge" create_conda_folder "$1" "$folder"
  unlock
}
