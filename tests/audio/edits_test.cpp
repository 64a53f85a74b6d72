#include "audio/edits.h"

#include <string>
#include <vector>

#include "support/catch.h"

namespace mochi::test {
namespace {

/// Has a description and no audio.
class DescribedReader final : public AudioReader {
 public:
  explicit DescribedReader(const std::string& tag) { description_.metadata.tags = {tag}; }

  Container container() const override { return Container::kWav; }
  std::string container_name() const override { return "WAV"; }
  const Description& description() const override { return description_; }
  Pcm read(size_t /*wanted_frames*/) override { return {}; }
  void seek(uint64_t /*frame*/) override {}

 private:
  Description description_;
};

std::vector<std::string> tags_from(uint64_t first, const std::string& tag) {
  return excerpt(std::make_unique<DescribedReader>(tag), first, {})->description().metadata.tags;
}

TEST_CASE("an excerpt has the time reference of its own first frame, or none") {
  CHECK(tags_from(480, "time_reference=5000000000").at(0) == "TIME_REFERENCE=5000000480");
  CHECK(tags_from(0, "TIME_REFERENCE=dawn").at(0) == "TIME_REFERENCE=dawn");
  CHECK(tags_from(480, "TIME_REFERENCE=dawn").empty());
}

}  // namespace
}  // namespace mochi::test
