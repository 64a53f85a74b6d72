#include "dense/adaptive/adaptive.h"

#include <array>
#include <cmath>
#include <vector>

#include "base/float_environment.h"
#include "base/pool.h"
#include "dense/adaptive/distribution.h"
#include "dense/adaptive/group.h"
#include "dense/adaptive/predictor.h"
#include "dense/adaptive/scale_model.h"

namespace mochi::dense {
namespace adaptive {
namespace {

/// Picks one of three ErrorShapes, as errors near or below one sample step are distributed
/// differently from larger ones.
size_t shape_context(float scale) { return (scale >= 0.25f) + (scale >= 2); }

/// Runs the model over a group. `code(distribution, channel, frame)` writes or reads one sample and
/// returns it, which is all that the encoder and the decoder differ in.
template <class Code>
void model_group(const Settings& settings, const Group& group, const Planes& planes, Code code) {
  constexpr size_t kFramesPerReport = 1024;
  const size_t channels = group.channels.size();
  Predictor predictor(settings, channels, planes.frames());
  std::vector<ScaleModel> scales(channels);
  std::array<ErrorShape, 3> shapes;
  for (size_t frame = 0; frame < planes.frames(); ++frame) {
    const size_t lag = group.repeats.lags[frame / Repeats::kBlockFrames];
    for (size_t i = 0; i < channels; ++i) {
      const size_t channel = group.first_channel + i;
      const float scale = scales[i].predict();
      const double origin = group.channels[i].relative ? planes[channel - 1][frame] : 0;
      const double center = origin + predictor.predict(i, lag);
      ErrorShape& shape = shapes[shape_context(scale)];
      const Distribution distribution(group.channels[i].alphabet, shape, center, scale);

      const int32_t sample = code(distribution, channel, frame);

      const auto error = static_cast<float>(sample - center);
      shape.update(distribution.normalised(sample));
      scales[i].update(error);
      scales[i + 1 < channels ? i + 1 : 0].note_neighbour(error);
      predictor.update(i, static_cast<float>(sample - origin), scale);
    }
    if ((frame + 1) % kFramesPerReport == 0) {  // A group counts for its share of the channels.
      Pool::report_progress(kFramesPerReport * channels / planes.channels());
    }
  }
}

}  // namespace
}  // namespace adaptive

void encode_adaptive(const Planes& planes, int level, Buffer<uint8_t>& out) {
  using namespace adaptive;
  const DefaultFloatEnvironment environment;
  const Settings settings = Settings::for_level(level);
  codes::BitWriter header;
  settings.write(header);
  std::vector<Group> groups;
  for (size_t first = 0; first < planes.channels(); first = groups.back().end_channel()) {
    groups.push_back(Group::analyse(planes, first, settings));
    groups.back().write(header, planes.bits(), settings);
  }
  out.append(header.bytes());

  RangeEncoder coder(out);
  const auto encode = [&](const Distribution& distribution, size_t channel, size_t frame) {
    distribution.encode(coder, planes[channel][frame]);
    return planes[channel][frame];
  };
  for (const Group& group : groups) model_group(settings, group, planes, encode);
  coder.finish();
}

void decode_adaptive(ByteView payload, Planes& planes, Planes* errors) {
  using namespace adaptive;
  const DefaultFloatEnvironment environment;
  codes::BitReader header(payload);
  const Settings settings = Settings::read(header);
  std::vector<Group> groups;
  for (size_t first = 0; first < planes.channels(); first = groups.back().end_channel()) {
    groups.push_back(Group::read(header, planes, first, settings));
  }
  header.align();

  RangeDecoder coder(payload.subspan(header.bits_read() / 8));
  const auto decode = [&](const Distribution& distribution, size_t channel, size_t frame) {
    const int32_t sample = planes[channel][frame] = distribution.decode(coder);
    if (errors != nullptr) {
      (*errors)[channel][frame] =
          static_cast<int32_t>(std::llround(sample - distribution.center()));
    }
    return sample;
  };
  for (const Group& group : groups) model_group(settings, group, planes, decode);
  coder.finish();
}

}  // namespace mochi::dense
