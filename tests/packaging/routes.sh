#!/usr/bin/env bash
# Gets mochi by one route, as a user would, and runs an encode outside the checkout.
# Usage: routes.sh install|deb|fetch|released SOURCE_DIR BUILD_DIR
set -euxo pipefail
route=$1 source=$2 build=$3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
cp -r "$source/docs/examples" "$source/testdata/sample.wav" .

# As tests/support/skip.h does.
skip() {
  echo "SKIPPED: $1"
  [[ -z ${MOCHI_SKIPS_FAIL:-} ]] || exit 1
  exit 77
}

need() {
  command -v "$1" >/dev/null || skip "$1 is not installed"
}

# Builds the examples with these CMake options, and has the program check what they write.
try_examples() {
  cmake -S examples -B examples/build "$@"
  cmake --build examples/build --parallel 2
  [[ $(examples/build/tone_c tone.flac) == "sample 22075 is 5000" ]]
  examples/build/tone_cpp tone.mochi
  "$build/mochi" test tone.flac tone.mochi
  [[ $("$build/mochi" tag tone.mochi) == TITLE=Sawtooth ]]
}

try_prefix() {
  local prefix=$1 library
  "$prefix/bin/mochi" encode sample.wav
  "$prefix/bin/mochi-flac" -dcs sample.flac | cmp - sample.wav
  # The program takes its own module, and not the one in the build tree.
  "$prefix/bin/mochi" tag -T TITLE=Tide sample.flac
  LD_DEBUG=files "$prefix/bin/mochi" decode sample.flac -o tagged.aiff 2>loaded
  grep "calling init: $prefix/.*/id3.so" loaded
  [[ -s $prefix/share/man/man1/mochi.1 ]]
  (
    source "$prefix/share/bash-completion/completions/mochi"
    COMP_WORDS=(mochi encode --vari) COMP_CWORD=2
    _mochi "$prefix/bin/mochi"
    [[ ${COMPREPLY[*]} == --variable-blocks ]]
  )

  library=$(find "$prefix" -name libmochi.so)
  nm -DC --defined-only "$library" | cut -d' ' -f3- >exports
  grep -q mochi_encode exports
  if grep -vE '^(mochi_|(typeinfo( name)?|vtable) for mochi::|mochi::(codes::|(Encoder|(Push)?Decoder|Context|(File|Memory)(Source|Sink))::|[a-z_]+(\[.*\])?\())' exports; then
    exit 1
  fi

  try_examples -DCMAKE_PREFIX_PATH="$prefix"
  read -ra flags < <(PKG_CONFIG_PATH=${library%/*}/pkgconfig pkg-config --cflags --libs mochi)
  cc -std=c99 -pedantic -Wall -Werror examples/tone.c "${flags[@]}" -o tone
  LD_LIBRARY_PATH=${library%/*} ./tone again.flac
  cmp tone.flac again.flac
}

case $route in
  install)
    cmake --install "$build" --prefix "$work/prefix"
    try_prefix "$work/prefix"
    ;;
  deb)
    need dpkg-shlibdeps
    cpack -G DEB --config "$build/CPackConfig.cmake" -B package
    depends=$(dpkg-deb --field package/*.deb Depends)
    [[ $depends == *libsndfile1* && $depends == *libtag* ]]
    dpkg-checkbuilddeps -d "$depends" /dev/null
    dpkg-deb --extract package/*.deb root
    try_prefix "$work/root/usr"
    ;;
  fetch)
    need git
    git init -qb main repository
    cp -r "$source"/{CMakeLists.txt,codec} repository
    git -C repository add .
    git -C repository -c user.name=test -c user.email=test@example.invalid commit -qm "The library"
    try_examples -DMOCHI_REPOSITORY="file://$work/repository" -DCMAKE_UNITY_BUILD=ON -DMOCHI_CORE_ONLY=ON \
      -DMOCHI_VECTORS=OFF
    ;;
  released)
    # The first release's examples, built against its headers, run with today's library.
    need git
    git -C "$source" archive -o "$work/old.tar" 56cc171 codec/include docs/examples ||
      skip "the history is not at hand"
    tar xf old.tar
    flags=(-Icodec/include "-L$build/codec" -lmochi "-Wl,-rpath,$build/codec")
    cc docs/examples/tone.c "${flags[@]}" -o tone_c
    c++ -std=c++20 docs/examples/tone.cpp "${flags[@]}" -o tone_cpp
    [[ $(./tone_c tone.flac) == "sample 22075 is 5000" ]]
    ./tone_cpp tone.mochi
    "$build/mochi" test tone.flac tone.mochi
    ;;
esac
