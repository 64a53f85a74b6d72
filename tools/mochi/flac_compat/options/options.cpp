#include "flac_compat/options/options.h"

#include "api/session.h"
#include "flac_compat/options/tag_values.h"
#include "flac_compat/options/usage.h"
#include "metadata/charset.h"

namespace mochi::cli::flac_compat {
namespace {

using Text = const std::string&;

/// The part of the request that a member belongs to.
template <class T>
T& member(Request& request, T Request::*which) {
  return request.*which;
}
template <class T>
T& member(Request& request, T Target::*which) {
  return request.target.*which;
}
template <class T>
T& member(Request& request, T FlacTuning::*which) {
  return request.tuning.*which;
}
template <class T>
T& member(Request& request, T RawFormat::*which) {
  return request.raw.*which;
}
template <class T>
T& member(Request& request, T JobOptions::*which) {
  return request.batch.job.*which;
}
template <class T>
T& member(Request& request, T ReportOptions::*which) {
  return request.batch.report.*which;
}

template <auto kMember, auto kValue = true>
void set(Request& request, Text /*none*/) {
  member(request, kMember) = kValue;
}

template <auto kMember>
void set_text(Request& request, Text text) {
  member(request, kMember) = text;
}

template <auto kMember, uint64_t kLowest, uint64_t kHighest>
void set_number(Request& request, Text text) {
  member(request, kMember) = parse_number(text, kLowest, kHighest, "the value");
}

template <ForcedFormat kFormat>
void force(Request& request, Text /*none*/) {
  refuse_if(request.format && request.format != kFormat, "only one format can be forced");
  request.format = kFormat;
}

void take_tag(Request& request, Text text) {
  request.tag_options.push_back({.text = text, .converts_text = request.converts_text});
}

void take_tag_file(Request& request, Text text) {
  take_tag(request, text);
  request.tag_options.back().names_file = true;
}

void take_charset(Request& request, Text text) {
  refuse_if(!is_known_charset(text), "'" + text + "' is unknown; 'iconv -l' lists the names");
  request.charset = text;
}

/// For an option that turns off what mochi never does.
void already_so(Request& /*request*/, Text /*none*/) {}

void take_threads(Request& request, Text text) {
  request.batch.threads = parse_number(text, 0, Session::kMaxThreads, "the value");
}

void take_skip(Request& request, Text text) {
  refuse_if(request.range.skip.emplace(text).sign() != 0, "it takes no sign");
}

void take_until(Request& request, Text text) { request.range.until.emplace(text); }
void take_cue(Request& request, Text text) { request.range.cue.emplace(text); }

/// Other programs print serial numbers both with and without a sign.
void take_serial(Request& request, Text text) {
  const bool is_negative = text.starts_with('-');
  const uint64_t size = parse_number(text.substr(is_negative ? 1 : 0), 0, UINT32_MAX, "the value");
  request.serial_number = static_cast<uint32_t>(is_negative ? -size : size);
}

void take_channel_map(Request& /*request*/, Text text) {
  refuse_if(text != "none", "the only value is none");
}

void take_picture(Request& request, Text text) {
  add_picture(request.pictures, text, request.converts_text);
}

void take_seek_point(Request& request, Text text) { request.seek_points.add(text); }
void drop_seek_table(Request& request, Text /*none*/) { request.seek_points.clear(); }
void drop_cued_points(Request& request, Text /*none*/) { request.seek_points.leave_out_cues(); }

void take_padding(Request& request, Text text) {
  request.target.padding = text == "-" ? 0 : parse_number(text, 0, kMaxBlockBytes, "the value");
}

void take_precision(Request& request, Text text) {
  request.tuning.precision.reset();
  if (text != "0") request.tuning.precision = parse_number(text, 5, 15, "a value other than 0");
}

void take_partitions(Request& request, Text text) {
  const size_t comma = text.find(',');
  const bool has_min = comma != std::string::npos;
  request.tuning.min_partition_order =
      has_min ? static_cast<int>(parse_number(text.substr(0, comma), 0, 15, "the minimum")) : 0;
  request.tuning.max_partition_order =
      parse_number(text.substr(has_min ? comma + 1 : 0), 0, 15, "the maximum");
}

void take_endian(Request& request, Text text) {
  refuse_if(text != "big" && text != "little", "the value must be big or little");
  request.raw.order = text == "big" ? ByteOrder::kBig : ByteOrder::kLittle;
}

void take_sign(Request& request, Text text) {
  refuse_if(text != "signed" && text != "unsigned", "the value must be signed or unsigned");
  request.raw.is_unsigned = text == "unsigned";
}

void take_bits(Request& request, Text text) {
  const uint64_t bits = parse_number(text, 8, 32, "the value");
  refuse_if(bits % 8 != 0, "the value must be 8, 16, 24 or 32");
  request.raw.bits = bits;
}

// clang-format off
constexpr Option kOptions[] = {
    {'v', "version", {}, set<&Request::wants_version>, "Show the version"},
    {'h', "help",    {}, set<&Request::wants_help>,    "Show this list"},
    {'H', "explain", {}, set<&Request::wants_help>,    "The same"},
    {'d', "decode",  {}, set<&Request::decodes>,       "Decode; the default is to encode"},
    {'t', "test",    {}, set<&Request::tests>,         "Decode, but write nothing"},
    {'j', "threads", "N", take_threads, "Default, or 0: the cores available"},
    {'s', "silent",             {}, set<&ReportOptions::quiet>,         "Print only warnings and errors"},
    {0,   "totally-silent",     {}, set<&Request::totally_silent>,      "Print nothing"},
    {'w', "warnings-as-errors", {}, set<&JobOptions::notes_are_errors>, "Fail on any warning"},

    {'c', "stdout",            {},     set<&Request::to_standard_output>, "Write to standard output"},
    {'o', "output-name",       "FILE", set_text<&Request::output_name>,   "Name the output"},
    {0,   "output-prefix",     "TEXT", set_text<&Request::output_prefix>, "Put this before each output's name"},
    {'f', "force",             {}, set<&JobOptions::force>,                            "Replace existing output"},
    {0,   "delete-input-file", {}, set<&JobOptions::deletion, Deletion::kIfSameAudio>, "Once its audio is verified"},
    {0,   "preserve-modtime",  {}, set<&JobOptions::copies_attributes>,                "Copy times and permissions (default)"},
    {0,   "keep-foreign-metadata",            {}, set<&Request::chunks, Chunks::kKeep>,          "Store or restore all chunks"},
    {0,   "keep-foreign-metadata-if-present", {}, set<&Request::chunks, Chunks::kKeepIfPresent>, "The same, or warn if it cannot"},

    {0,   "skip",          "N|MM:SS.SS",       take_skip,   "Start at this sample or time"},
    {0,   "until",         "[+|-]N|MM:SS.SS",  take_until,  "Stop there; + from --skip, - from the end"},
    {0,   "cue",           "[T.I][-[T.I]]",    take_cue,    "Decode between two cue points"},
    {0,   "ogg",           {},  set<&Request::ogg>,         "Write, or expect, Ogg FLAC"},
    {0,   "serial-number", "N", take_serial,                "Of the first Ogg stream"},
    {0,   "decode-chained-stream", {}, set<&Request::decodes_chain>, "Expect a chain of Ogg streams, even in a pipe"},
    {'F', "decode-through-errors", {}, set<&JobOptions::on_damage, OnDamage::kSilence>, "Put silence in place of damage"},

    {'T', "tag",             "KEY=VALUE",     take_tag,               "Add a tag, unless it is empty"},
    {0,   "tag-from-file",   "KEY=FILE",      take_tag_file,          "Add a text file as a tag"},
    {0,   "charset",         "NAME",          take_charset,           "The code page of text files not in Unicode"},
    {0,   "no-utf8-convert", {}, set<&Request::converts_text, false>, "The tags that follow are UTF-8"},
    {0,   "picture",         "SPECIFICATION", take_picture,           "FILE, or TYPE|MIME|TEXT|WxHxD|FILE"},
    {0,   "cuesheet",        "FILE", set_text<&Request::cue_sheet_file>, "Store a cue sheet"},
    {0,   "replay-gain",     {},     set<&Request::replay_gain>,      "Add ReplayGain 2.0 tags"},
    {'S', "seekpoint",       "N|X|Nx|Ns|-",   take_seek_point,        "Add seek points (default: 10s)"},
    {'P', "padding",         "BYTES",         take_padding,           "Room for tags (default: 8192)"},

    {'0', "compression-level-0", {}, set<&Target::level, 0>, "Fastest"},
    {'1', "compression-level-1", {}, set<&Target::level, 1>, ""},
    {'2', "compression-level-2", {}, set<&Target::level, 2>, ""},
    {'3', "compression-level-3", {}, set<&Target::level, 3>, ""},
    {'4', "compression-level-4", {}, set<&Target::level, 4>, ""},
    {'5', "compression-level-5", {}, set<&Target::level, 5>, "The default"},
    {'6', "compression-level-6", {}, set<&Target::level, 6>, ""},
    {'7', "compression-level-7", {}, set<&Target::level, 7>, ""},
    {'8', "compression-level-8", {}, set<&Target::level, 8>, "Smallest"},
    {0,   "fast",                {}, set<&Target::level, 0>, "-0"},
    {0,   "best",                {}, set<&Target::level, 8>, "-8"},
    {'V', "verify",              {}, set<&Target::verify>, "Decode each frame before it is written"},
    {0,   "lax",                 {}, set<&Request::is_lax>,   "Allow leaving the streamable subset"},
    {0,   "limit-min-bitrate",   {}, set<&FlacTuning::limits_min_bitrate>, "Spend at least a bit a sample, even on silence"},
    {'b', "blocksize",            "N", set_number<&FlacTuning::block_size, 16, 65535>, "Samples in a block (default: 4096)"},
    {'l', "max-lpc-order",        "N", set_number<&FlacTuning::max_order, 0, 32>,      "With 0, only fixed predictors"},
    {'r', "rice-partition-order", "[MIN,]MAX", take_partitions,                    "Bound the partition order"},
    {'q', "qlp-coeff-precision",  "BITS",      take_precision,                     "Bound the coefficients' width"},
    {'m', "mid-side",          {}, set<&FlacTuning::stereo, StereoSearch::kFitLikely>, "Search for the best stereo mode"},
    {'M', "adaptive-mid-side", {}, set<&FlacTuning::stereo, StereoSearch::kGuess>,     "Guess it"},
    {'e', "exhaustive-model-search",    {},         set<&FlacTuning::searches_models>,     "One more level of effort"},
    {'p', "qlp-coeff-precision-search", {},         set<&FlacTuning::searches_precisions>, "One more level of effort"},
    {'A', "apodization",                "FUNCTION", set<&FlacTuning::searches_windows>,    "One more level of effort"},

    {0, "force-raw-format",             {}, force<ForcedFormat::kRaw>,            "Read or write bare samples"},
    {0, "force-aiff-format",            {}, force<ForcedFormat::kAiff>,           "Decode to AIFF"},
    {0, "force-aiff-c-none-format",     {}, force<ForcedFormat::kAifcNone>,       "Decode to big-endian AIFF-C"},
    {0, "force-aiff-c-sowt-format",     {}, force<ForcedFormat::kAifcSowt>,       "Decode to little-endian AIFF-C"},
    {0, "force-rf64-format",            {}, force<ForcedFormat::kRf64>,           "Decode to RF64"},
    {0, "force-wave64-format",          {}, force<ForcedFormat::kWave64>,         "Decode to Wave64"},
    {0, "force-legacy-wave-format",     {}, force<ForcedFormat::kLegacyWave>,     "Decode to WAVE_FORMAT_PCM"},
    {0, "force-extensible-wave-format", {}, force<ForcedFormat::kExtensibleWave>, "Decode to WAVE_FORMAT_EXTENSIBLE"},
    {0, "endian",      "big|little",      take_endian,                             "Of raw input or output"},
    {0, "sign",        "signed|unsigned", take_sign,                               "Of raw input or output"},
    {0, "bps",         "8|16|24|32",      take_bits,                               "Of raw input"},
    {0, "channels",    "N",     set_number<&RawFormat::channels, 1, 8>,            "Of raw input"},
    {0, "sample-rate", "HZ",    set_number<&RawFormat::rate, 1, 1'048'575>,        "Of raw input"},
    {0, "input-size",  "BYTES", set_number<&Request::input_size, 1, INT64_MAX>,    "Of raw standard input"},
    {0, "ignore-chunk-sizes", {}, set<&Request::ignores_chunk_sizes>,              "Take audio to the end of the input"},
    {0, "channel-map", "none",  take_channel_map,                                  "Keep the channels' order (always so)"},

    {0, "no-adaptive-mid-side",         {}, set<&FlacTuning::stereo, StereoSearch::kNone>, ""},
    {0, "no-cued-seekpoints",           {}, drop_cued_points, ""},
    {0, "no-decode-through-errors",     {}, set<&JobOptions::on_damage, OnDamage::kStop>, ""},
    {0, "no-delete-input-file",         {}, set<&JobOptions::deletion, Deletion::kNever>, ""},
    {0, "no-error-on-compression-fail", {}, already_so, ""},
    {0, "no-exhaustive-model-search",   {}, set<&FlacTuning::searches_models, false>, ""},
    {0, "no-force",                     {}, set<&JobOptions::force, false>, ""},
    {0, "no-ignore-chunk-sizes",        {}, set<&Request::ignores_chunk_sizes, false>, ""},
    {0, "no-keep-foreign-metadata",     {}, set<&Request::chunks, Chunks::kDrop>, ""},
    {0, "no-lax",                       {}, set<&Request::is_lax, false>, ""},
    {0, "no-md5-sum",                   {}, set<&FlacTuning::has_md5, false>, ""},
    {0, "no-mid-side",                  {}, set<&FlacTuning::stereo, StereoSearch::kNone>, ""},
    {0, "no-ogg",                       {}, set<&Request::ogg, false>, ""},
    {0, "no-padding",                   {}, set<&Target::padding, 0>, ""},
    {0, "no-preserve-modtime",          {}, set<&JobOptions::copies_attributes, false>, ""},
    {0, "no-qlp-coeff-prec-search",     {}, set<&FlacTuning::searches_precisions, false>, ""},
    {0, "no-replay-gain",               {}, set<&Request::replay_gain, false>, ""},
    {0, "no-residual-gnuplot",          {}, already_so, ""},
    {0, "no-residual-text",             {}, already_so, ""},
    {0, "no-sector-align",              {}, already_so, ""},
    {0, "no-seektable",                 {}, drop_seek_table, ""},
    {0, "no-silent",                    {}, set<&ReportOptions::quiet, false>, ""},
    {0, "no-verify",                    {}, set<&Target::verify, false>, ""},
    {0, "no-warnings-as-errors",        {}, set<&JobOptions::notes_are_errors, false>, ""},

    {'a', "analyze",                    {}, nullptr, "use 'mochi analyze'"},
    {0,   "residual-gnuplot",           {}, nullptr, "use 'mochi analyze'"},
    {0,   "residual-text",              {}, nullptr, "use 'mochi analyze'"},
    {'9', "compression-level-9",        {}, nullptr, "the highest level is -8"},
    {0,   "apply-replaygain-which-is-not-lossless", {}, nullptr, "mochi never changes samples"},
    {0,   "sector-align",               {}, nullptr, "use 'shntool fix'"},
    {0,   "error-on-compression-fail",  {}, nullptr, "compare the sizes afterwards"},
    {0,   "disable-constant-subframes", {}, nullptr, "it is for debugging libFLAC"},
    {0,   "disable-fixed-subframes",    {}, nullptr, "it is for debugging libFLAC"},
    {0,   "disable-verbatim-subframes", {}, nullptr, "it is for debugging libFLAC"},
};
// clang-format on

}  // namespace

std::span<const Option> options() { return kOptions; }

}  // namespace mochi::cli::flac_compat
