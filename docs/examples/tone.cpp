// Streams a minute of a sawtooth into the .mochi file that is named.
#include <mochi/encoder.h>

#include <fstream>
#include <iostream>

class FileSink final : public mochi::Sink {
 public:
  explicit FileSink(const char* name) : file_(name, std::ios::binary) {}

  void write(std::span<const uint8_t> bytes) override {
    file_.write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes)).flush();
    if (!file_) throw mochi::Error(mochi::ErrorKind::kIo, "cannot write");
  }

 private:
  std::ofstream file_;
};

int main(int count, char** arguments) try {
  if (count != 2) throw mochi::Error(mochi::ErrorKind::kUsage, "usage: tone OUT.mochi");
  std::vector<int32_t> second(44100);
  for (int i = 0; i < 44100; ++i) second[i] = i % 100 * 200 - 10000;

  FileSink sink(arguments[1]);
  mochi::Encoder encoder(sink, {.rate = 44100, .channels = 1, .bits = 16},
                         {.format = mochi::FileFormat::kMochi, .tags = {"TITLE=Sawtooth"}});
  for (int i = 0; i < 60; ++i) encoder.write(second);
  encoder.finish();
} catch (const mochi::Error& error) {
  std::cerr << error.what() << '\n';
  return static_cast<int>(error.kind());
}
