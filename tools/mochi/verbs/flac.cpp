#include <fmt/core.h>

#include "flac_compat/decoding.h"
#include "flac_compat/encoding.h"
#include "flac_compat/options/grammar.h"
#include "mochi/version.h"
#include "platform/terminal.h"
#include "verbs/verbs.h"

namespace mochi::cli {
namespace {

using flac_compat::Request;

/// flac has one status for every failure.
constexpr int kFlacFailure = 1;
/// The release whose behaviour we follow. Scripts look for it as the second word.
constexpr std::string_view kFlacVersion = "1.4.2";

void hush_if_asked(const Request& request) {
  if (request.totally_silent) platform::silence_messages();
}

int carry_out(Request& request) {
  if (request.inputs.empty() && (request.output_name || request.to_standard_output)) {
    request.inputs = {"-"};
  }
  if (request.wants_version) {
    print(fmt::format("flac {} (mochi {})\n", kFlacVersion, version()));
    return 0;
  }
  if (request.wants_help || request.inputs.empty()) {
    print(flac_compat::help());
    return 0;
  }
  check(request);
  if (request.inputs == std::vector<std::string>{"-"}) {  // Even if it is a redirected file.
    request.batch.job.copies_attributes = false;
    request.batch.job.deletion = Deletion::kNever;
  }
  return request.encodes() ? flac_compat::Encoding(request).run() : run_decoding(request);
}

}  // namespace

int flac_verb(Arguments arguments) {
  Request request;
  try {
    parse(arguments, request);
    hush_if_asked(request);
    return carry_out(request) == 0 ? 0 : kFlacFailure;
  } catch (...) {
    const Error error = current_error();
    if (!request.totally_silent) Console(false).say("mochi flac: " + error_text(error));
    return kFlacFailure;
  }
}

}  // namespace mochi::cli
