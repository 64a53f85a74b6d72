// The parts of program.h that need a POSIX shell.
#include <sys/wait.h>

#include <cstdlib>

#include "support/catch.h"
#include "support/program.h"
#include "support/skip.h"

namespace mochi::test {

Result Sandbox::run(const std::string& command) const {
  const std::string line = "cd '" + path().string() +
                           "' && PATH='" MOCHI_BUILD_DIR "':$PATH && { " + command +
                           "\n} </dev/null >../out 2>../err";
  const int status = std::system(line.c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
          std::string(as_text(read(root_ / "out"))), std::string(as_text(read(root_ / "err")))};
}

Result Sandbox::ok(const std::string& command) const {
  Result result = run(command);
  INFO(command << '\n' << result.err);
  REQUIRE(result.status == 0);
  return result;
}

bool is_installed(const std::string& program) {
  const bool found = Sandbox().run("command -v " + program).status == 0;
  if (!found) skip(program + " is not installed");
  return found;
}

}  // namespace mochi::test
