#include "inputs/each_file.h"

#include <algorithm>

#include "api/session.h"

namespace mochi::cli {

int attempt_item(const Item& item, Console& console, StreamContext& context,
                 const std::function<void()>& work) {
  const std::string name = item.input.string();
  context.note = [name, &console](NoteCode, const std::string& note) {
    console.say(name + ": warning: " + note_text(note));
  };
  context.charset = item.charset;
  context.joins_streams = true;  // These verbs only look, so nothing can be lost by it.
  try {
    if (item.failure) throw Error(*item.failure);
    work();
    return 0;
  } catch (...) {
    const Error error = current_error();
    console.say(name + ": error: " + error_text(error));
    return static_cast<int>(error.kind());
  }
}

int for_each_file(
    const std::vector<Item>& items,
    const std::function<void(const Item&, InputFile&, Input&, StreamContext&)>& visit) {
  Console console(false);
  Session session(1);
  int status = 0;
  for (const Item& item : items) {
    const auto open_and_visit = [&] {
      InputFile file(item.input);
      Input input(file);
      visit(item, file, input, session.context);
    };
    status = std::max(status, attempt_item(item, console, session.context, open_and_visit));
  }
  return status;
}

}  // namespace mochi::cli
