# shellcheck shell=bash
# Gathers the licence texts of all that a build carries. Standard texts come from Debian's and Ubuntu's own copies.

common_licences=/usr/share/common-licenses

nuspec_field() { sed -n "s|.*<$2[^>]*>\([^<]*\)</$2>.*|\1|p" "$1"/*.nuspec | head -n 1; }

# add_package FOLDER PACKAGE_FOLDER: its own files, and for one that only names its licence, the holder and that licence's text.
add_package() {
  local target=$1 package=$2 licence holder
  mkdir -p "$target" && find "$package" -maxdepth 1 -type f \( -iname '*licen[cs]e*' -o -iname '*notice*' \) \
    -exec cp --no-preserve=mode {} "$target" \; || return
  [[ -z $(find "$target" -iname '*licen[cs]e*') ]] || return 0
  licence=$(nuspec_field "$package" license) holder=$(nuspec_field "$package" copyright)
  # This package gives its licence only as a link.
  [[ $package != */k4os.compression.lz4/* ]] || licence=MIT
  {
    printf '%s\n\n' "${holder:-Copyright $(nuspec_field "$package" authors)}"
    case $licence in
      MIT) sed -n '/^Permission/,$p' "${root:?}/LICENSE" ;;
      *Apache-2.0*) cat "$common_licences/Apache-2.0" ;;
      BSD-3-Clause) sed -n '/^Redistribution/,$p' "$common_licences/BSD" ;;
      *) echo "$package has the licence '$licence', whose text infra/setup/licences.sh does not have." >&2 && return 1 ;;
    esac
  } >"$target/LICENSE.txt"
}

# gather_licences FOLDER PLATFORM DEPS_JSON...
gather_licences() {
  local out=$1 platform=$2 cache package
  cache=$(cd "$root" && dotnet nuget locals global-packages --list --force-english-output) && cache=${cache#*: } || return
  cache=${cache%/}
  rm -rf "$out" && mkdir -p "$out"/{mediapipe,makehuman,libgomp,oneMKL} || return
  # libtorch and a bundled runtime are no assemblies, so only some of their lines are in the lists of dependencies.
  while read -r package; do
    add_package "$out/${package%%/*}" "$cache/$package" || return
  done < <({
    sed -n 's|.*"path": "\([^"]*\)".*|\1|p' "${@:3}"
    sed -n 's|.*"runtimepack\.\([^"/]*/[^"]*\)": {.*|\L\1|p' "${@:3}"
    (cd "$cache" && printf '%s\n' libtorch-*"$platform"*/*)
  } | sort --unique)
  # libtorch has oneMKL linked in and libgomp beside it, and its own notice has the terms of neither.
  cp "$root/infra/licences/oneMKL.txt" "$out/oneMKL/LICENSE.txt" &&
    cp "$common_licences/GPL-3" "$out/libgomp" &&
    cp "$(grep --files-with-matches 'RUNTIME LIBRARY EXCEPTION' /usr/share/doc/gcc-*-base/copyright | head -n 1)" \
      "$out/libgomp/copyright-and-runtime-exception.txt" &&
    cp "$common_licences/Apache-2.0" "$out/mediapipe/LICENSE.txt" &&
    cp "$common_licences/CC0-1.0" "$out/makehuman/LICENSE.txt"
}
