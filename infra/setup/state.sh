# shellcheck shell=bash
# Where set-up puts things, and whether they are up to date. Every start runs this, so it must stay quick.
# The caller sets $root to the checkout.

artifacts=${root:?}/artifacts
app=$artifacts/app
state=$artifacts/setup

export MASSTRANSIT_USAGE_TELEMETRY=false DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1
# A bare Debian has no ICU, without which the SDK won't otherwise start.
export DOTNET_SYSTEM_GLOBALIZATION_INVARIANT=1 DOTNET_SYSTEM_GLOBALIZATION_PREDEFINED_CULTURES_ONLY=false
# Microsoft's install script leaves the SDK off the PATH.
command -v dotnet >/dev/null || PATH=$PATH:${DOTNET_ROOT:-${HOME-}/.dotnet}

case ${REENACT_CUDA:-false} in
  true | false) cuda=${REENACT_CUDA:-false} ;;
  *) echo "REENACT_CUDA must be true or false." >&2 && exit 2 ;;
esac

has() { command -v "$1" >/dev/null; }

# A checksum of the names, sizes and times of the files under the given paths of the checkout.
fingerprint() {
  (cd "$root" && { find "$@" -type f -printf '%p %s %T@\n' 2>/dev/null || true; } | LC_ALL=C sort | cksum)
}

app_sources() {
  echo "$cuda $(fingerprint services shared lab/{Lab,SyntheticHumans} client samples infra/libtorch \
    global.json Directory.{Build.{props,targets},Packages.props} \
    studio/{src,previews,build.js,studio.targets,package-lock.json,tsconfig.json})"
}
app_files() { fingerprint artifacts/app artifacts/native; }
asset_sources() {
  fingerprint lab/{AssetBaker,SyntheticHumans} infra/setup/packages.sh shared/{Body,Graphics,Contracts/StoredFormat.cs}
}
asset_files() { fingerprint artifacts/assets; }

# A step's stamp is written last, and covers what went in and what came out: an interruption, an edit and a
# deleted file all leave it stale.
stamp_is() { [[ -f $state/$1.stamp && $(<"$state/$1.stamp") == "$2" ]]; }
app_is_current() { stamp_is app "$(app_sources) $(app_files)"; }
assets_are_current() { stamp_is assets "$(asset_sources) $(asset_files)"; }

is_ready() {
  has dotnet && has ffmpeg && has ffprobe && [[ ! -e $state/installing && -f $app/Reenact.Cli.dll ]] &&
    app_is_current && assets_are_current
}
