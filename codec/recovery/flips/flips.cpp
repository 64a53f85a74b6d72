#include "recovery/flips/flips.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "audio/audio_format.h"
#include "containers/tags/id3.h"
#include "flac/reader.h"
#include "recovery/flips/frame_fixes.h"
#include "recovery/flips/md5_tree.h"
#include "recovery/hosts/host.h"

namespace mochi::recovery {
namespace {

using Suspects = std::vector<SuspectFrame>;

bool is_one_bit(Fix fix) { return std::has_single_bit(fix.mask); }

/// Flipped bits are likelier than wrong bytes, and far fewer to try.
Suspects preferring_bits(Suspects suspects) {
  for (SuspectFrame& suspect : suspects) {
    if (std::ranges::any_of(suspect.fixes, is_one_bit)) {
      std::erase_if(suspect.fixes, [](Fix fix) { return !is_one_bit(fix); });
    }
  }
  return suspects;
}

double combinations_of(const Suspects& suspects) {
  double count = 1;
  for (const SuspectFrame& suspect : suspects) count *= static_cast<double>(suspect.fixes.size());
  return count;
}

/// The hashing that is allowed takes some ten seconds. A long file gets enough for three frames
/// with six places each, as 24-bit stereo has them.
bool is_affordable(const Suspects& suspects, uint64_t samples, const AudioFormat& format) {
  constexpr double kMostBytesHashed = 24e9;
  constexpr double kAlwaysAllowed = 6 * 6 * 6;
  constexpr double kMostCombinations = 1 << 18;  // They take 80 bytes each.
  double combinations = 1;
  double hashed_samples = 0;
  for (const SuspectFrame& suspect : suspects) {
    const double added = combinations * static_cast<double>(suspect.fixes.size() - 1);
    hashed_samples +=
        added * static_cast<double>(samples - std::min(samples, suspect.first_sample));
    combinations += added;
  }
  return combinations <= kAlwaysAllowed ||
         (combinations <= kMostCombinations &&
          hashed_samples * static_cast<double>(format.frame_bytes()) <= kMostBytesHashed);
}

/// The fixes ascend.
Patchwork with_fixes(Input& file, std::span<const Fix> fixes) {
  const Patchwork original(file, Extent{0, size_of_file(file)});
  Patchwork fixed;
  for (const Fix fix : fixes) {
    Bytes byte = original.read({fix.offset, 1});
    byte[0] ^= fix.mask;
    fixed.continue_with(original, fix.offset, std::move(byte));
  }
  fixed.append(original.from(fixed.size()));
  return fixed;
}

/// Combinations are numbered as Md5Tree numbers its messages.
std::vector<Fix> combination(const Suspects& suspects, size_t number) {
  std::vector<Fix> fixes;
  for (const SuspectFrame& suspect : suspects) {
    fixes.push_back(suspect.fixes[number % suspect.fixes.size()]);
    number /= suspect.fixes.size();
  }
  return fixes;
}

/// The MD5 of the audio for each combination, in one pass. Any of them gives the sound frames.
std::vector<Md5Digest> digests_of(Input& file, const Suspects& suspects, StreamContext& context) {
  PatchworkFile fixed(with_fixes(file, combination(suspects, 0)));
  const std::unique_ptr<flac::Reader> reader = flac::open_reader(fixed.input(), context);
  if (!reader) return {};
  const AudioFormat format = reader->header().info.format;
  Md5Tree tree;
  Pcm pending;
  uint64_t position = 0;
  const auto go_to = [&](uint64_t sample, bool hashes) {
    while (position < sample) {
      if (pending.empty()) pending = reader->read(frames_per_piece(format));
      if (pending.empty()) return;
      const uint64_t most = std::min<uint64_t>(sample - position, frames_per_piece(format));
      const Pcm piece = pending.take(most * format.frame_bytes());
      position += piece.size() / format.frame_bytes();
      if (hashes) tree.add(piece.bytes());
    }
  };
  for (const SuspectFrame& suspect : suspects) {
    go_to(suspect.first_sample, true);
    tree.branch(suspect.fixes.size(),
                [&](size_t i) { return suspect.decode(suspect.fixes[i], format).value_or(Pcm()); });
    go_to(suspect.first_sample + suspect.samples, false);
  }
  go_to(UINT64_MAX, true);
  return tree.finish();
}

/// What turns the stated MD5 into `digest`. One wrong byte in it still leaves 120 bits of proof.
std::optional<std::vector<Fix>> fixes_of_md5(const Md5Digest& stated, uint64_t stated_at,
                                             const Md5Digest& digest) {
  std::vector<Fix> fixes;
  for (size_t i = 0; i < digest.size(); ++i) {
    const auto mask = static_cast<uint8_t>(stated[i] ^ digest[i]);
    if (mask == 0) continue;
    if (!fixes.empty()) return std::nullopt;
    fixes.push_back({stated_at + i, mask});
  }
  return fixes;
}

Error describe_fix(Fix fix, const std::string& where, std::optional<uint64_t> sample) {
  return {ErrorKind::kDamaged,
          (is_one_bit(fix) ? "a bit is flipped in " : "a byte is wrong in ") + where,
          {.byte = fix.offset, .frame = sample}};
}

std::optional<FlipRepair> try_all(Input& file, const Suspects& suspects, const Md5Digest& stated,
                                  StreamContext& context) {
  file.seek(0);
  const uint64_t stated_at = containers::leading_id3_bytes(file) + flac::kSignature.size() +
                             flac::kBlockHeaderBytes + flac::kStreamInfoBytes - stated.size();
  const bool is_there = std::ranges::equal(peek_at(file, stated_at, stated.size()), stated);
  const std::vector<Md5Digest> digests = digests_of(file, suspects, context);
  for (size_t number = 0; number < digests.size(); ++number) {
    std::optional<std::vector<Fix>> fixes = fixes_of_md5(stated, stated_at, digests[number]);
    if (!fixes || (!fixes->empty() && !is_there)) continue;
    std::vector<Error> restored;
    for (const Fix fix : *fixes) restored.push_back(describe_fix(fix, "the MD5", std::nullopt));
    const std::vector<Fix> chosen = combination(suspects, number);
    for (size_t i = 0; i < chosen.size(); ++i) {
      restored.push_back(describe_fix(chosen[i], "a frame", suspects[i].first_sample));
      fixes->push_back(chosen[i]);
    }
    if (fixes->empty()) break;
    return FlipRepair{with_fixes(file, *fixes), std::move(restored)};
  }
  return std::nullopt;
}

}  // namespace

std::optional<FlipRepair> undo_flips(Input& file, const std::vector<Damage>& damage,
                                     StreamContext& context) {
  StreamContext quiet = {.pool = context.pool, .md5 = context.md5};
  quiet.on_damage = [](const Damage&) {};
  quiet.checks_whole_stream = false;
  file.seek(0);
  std::unique_ptr<flac::Reader> reader = flac::open_reader(file, quiet);
  if (!reader || reader->container() != Container::kFlac) return std::nullopt;
  const flac::StreamInfo info = reader->header().info;
  if (!info.has_md5()) return std::nullopt;
  const uint64_t samples = info.samples != 0 ? info.samples : read_through(*reader);
  reader.reset();

  const std::optional<Suspects> all = find_suspects(file, info, damage);
  if (!all) return std::nullopt;
  const Suspects likely = preferring_bits(*all);
  if (!is_affordable(likely, samples, info.format)) return std::nullopt;
  if (auto healed = try_all(file, likely, info.md5, quiet)) return healed;
  if (combinations_of(*all) == combinations_of(likely) ||
      !is_affordable(*all, samples, info.format)) {
    return std::nullopt;
  }
  return try_all(file, *all, info.md5, quiet);
}

}  // namespace mochi::recovery
