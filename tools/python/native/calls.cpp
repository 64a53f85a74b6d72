#include "calls.h"

#include <nanobind/stl/optional.h>

#include <utility>

namespace mochi::python {
namespace {

Context context_for(unsigned threads) {
  // Never destroyed, as a daemon thread may be reading while Python exits. Contexts with threads
  // are not kept: idle threads would make every later fork() a hazard.
  static const Context* const shared = new Context(1);
  return threads == 1 ? *shared : Context(threads);
}

nb::module_ errors_module() { return nb::module_::import_("mochi._errors"); }

}  // namespace

Calls::Calls(nb::handle name, unsigned threads)
    : name_(nb::borrow(name)), context_(context_for(threads)) {
  context_.on_warning([this](const std::string& text) { warnings_.push_back(text); });
}

void Calls::raise(const Error& error) {
  const auto* const refusal = dynamic_cast<const SystemError*>(&error);
  const int number = refusal != nullptr ? refusal->code().default_error_condition().value() : 0;
  const nb::object exception = errors_module().attr("from_library")(
      static_cast<int>(error.kind()), lenient_str(error.what()), name_, error.position().byte,
      error.position().frame, number);
  PyErr_SetObject(exception.type().ptr(), exception.ptr());
  throw nb::python_error();
}

void Calls::issue_warnings() {
  for (const std::string& text : std::exchange(warnings_, {})) {
    errors_module().attr("warn")(lenient_str(text), name_);
  }
}

nb::str lenient_str(std::string_view text) {
  PyObject* const decoded = PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace");
  if (decoded == nullptr) throw nb::python_error();
  return nb::steal<nb::str>(decoded);
}

}  // namespace mochi::python
