#include "jobs/each_file.h"

#include "api/session.h"
#include "system/console.h"

namespace mochi::cli {

int for_each_file(
    const std::vector<Item>& items,
    const std::function<void(const Item&, InputFile&, Input&, StreamContext&)>& visit) {
  Console console(false);
  Session session(1);
  int status = 0;
  for (const Item& item : items) {
    const std::string name = item.input.string();
    session.context.note = [&](const std::string& note) {
      console.say(name + ": warning: " + note);
    };
    try {
      if (item.failure) throw Error(*item.failure);
      InputFile file(item.input);
      Input input(file);
      visit(item, file, input, session.context);
    } catch (...) {
      const Error error = current_error();
      console.say(name + ": error: " + error_text(error));
      status = std::max(status, static_cast<int>(error.kind()));
    }
  }
  return status;
}

}  // namespace mochi::cli
