#!/usr/bin/env bash
# Installs the stand-in as a user would, and runs programs on it that were built for libFLAC.
# Usage: run.sh SOURCE_DIR BUILD_DIR
set -euxo pipefail
source=$1 build=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp "$source/testdata/sample.wav" .

if ! command -v sox >/dev/null || ! pkg-config --exists flac++; then
  echo "SKIPPED: sox or libFLAC++ is not installed; tests/libflac/setup installs them"
  [[ -z ${MOCHI_SKIPS_FAIL:-} ]] || exit 1
  exit 77
fi

# It has a folder of its own, and nothing of it lies where the loader looks unasked.
cmake --install "$build" --prefix prefix --component libflac
folder=$(dirname "$(find "$work/prefix" -name libFLAC.so.12)")
[[ $folder == */mochi/libflac && $(find prefix ! -type d | wc -l) == 2 && -f $folder/libFLAC.so.14 ]]
on_mochi() { LD_LIBRARY_PATH=$folder "$@"; }
vendor_of() { metaflac --show-vendor-tag "$1"; }

on_mochi flac -s8V sample.wav
[[ $(vendor_of sample.flac) == mochi* ]]
flac -sdc sample.flac | cmp - sample.wav
flac -s sample.wav -o theirs.flac
on_mochi flac -sdc theirs.flac | cmp - sample.wav

cp theirs.flac ours.flac
edit=(--set-tag=TITLE=Tide --add-seekpoint=9x)
metaflac "${edit[@]}" theirs.flac
on_mochi metaflac "${edit[@]}" ours.flac
cmp ours.flac theirs.flac

on_mochi sox sample.wav sox.flac
[[ $(vendor_of sox.flac) == mochi* ]]
cmp <(on_mochi sox sox.flac -t raw -) <(sox sample.wav -t raw -)

c++ -std=c++17 "$source/tests/libflac/programs/round_trip.cpp" -lFLAC++ -lFLAC -o round_trip
vendor=$(on_mochi ./round_trip)
[[ $vendor == mochi* ]]

# The manual's way to turn it on for the system, on a cache of this test's own.
printf '%s\n' "$folder" "$(pkg-config --variable=libdir flac)" >ld.so.conf
/sbin/ldconfig -X -f ld.so.conf -C cache
[[ $(/sbin/ldconfig -p -C cache | grep -F libFLAC.so.12 | sed -n 1p) == *"$folder"* ]]
