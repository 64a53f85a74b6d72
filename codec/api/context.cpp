#include "mochi/context.h"

#include <utility>

#include "api/session.h"
#include "metadata/charset.h"

namespace mochi {

Context::Context(const Context& other) : state_(std::make_unique<State>(*other.state_)) {}

Context& Context::operator=(const Context& other) {
  if (this != &other) *state_ = *other.state_;
  return *this;
}

Context::~Context() = default;

Context& Context::on_warning(std::function<void(const std::string&)> callback) {
  state_->rules.on_warning = std::move(callback);
  return *this;
}

Context& Context::on_damage(std::function<void(const Error&, uint64_t)> callback) {
  state_->rules.on_damage = std::move(callback);
  return *this;
}

Context& Context::on_slow_progress(std::function<void(uint64_t)> callback) {
  state_->rules.on_slow_progress = std::move(callback);
  return *this;
}

Context& Context::check_whole_stream(bool checks) {
  state_->rules.checks_whole_stream = checks;
  return *this;
}

Context& Context::join_streams(bool joins) {
  state_->rules.joins_streams = joins;
  return *this;
}

Context& Context::limit_decoded_bytes(uint64_t bytes) {
  state_->rules.most_decoded_bytes = bytes;
  return *this;
}

Context& Context::allow_rounding(bool allows) {
  state_->rules.allows_rounding = allows;
  return *this;
}

Context& Context::set_charset(const std::string& name) {
  if (!name.empty() && !is_known_charset(name)) {
    throw Error(ErrorKind::kUsage, "'" + name + "' is no code page that this build knows");
  }
  state_->rules.charset = name;
  return *this;
}

}  // namespace mochi
