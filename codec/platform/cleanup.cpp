#include "platform/cleanup.h"

#include <exception>
#include <set>
#include <utility>

#include "platform/interrupts.h"
#include "platform/names.h"
#include "platform/threads.h"

namespace mochi::platform {
namespace {

struct Registry {
  Mutex mutex;
  std::set<const TemporaryName*> names;
};

/// Never destroyed: the cleaning thread may outlive main().
Registry& registry() {
  static auto* const instance = new Registry;
  return *instance;
}

void remove_quietly(const Path& path) noexcept {
  try {
    std::error_code failure;
    remove_name(path, failure);
    if (failure) std::filesystem::remove_all(path);
  } catch (const std::exception&) {
    return;  // There is nobody left to tell.
  }
}

}  // namespace

void remove_temporary_names() {
  registry().mutex.lock();
  for (const TemporaryName* name : registry().names) remove_quietly(name->path());
}

TemporaryName::TemporaryName(Path path) : path_(std::move(path)) {
  if (!prepare_cleanup()) return;
  const Lock lock(registry().mutex);
  registry().names.insert(this);
}

TemporaryName::~TemporaryName() {
  remove_quietly(path_);
  if (!prepare_cleanup()) return;
  const Lock lock(registry().mutex);
  registry().names.erase(this);
}

}  // namespace mochi::platform
