// The pages of `compare` and `analyze`, as Chromium lays them out.
#include <unistd.h>

#include "support/catch.h"
#include "support/program.h"
#include "support/signals.h"

namespace mochi::test {
namespace {

/// Loads each page into frames of two widths, which go narrower than a headless window can, and
/// writes a line for each: its number of plots, and whatever a reader could not read.
constexpr std::string_view kInspector = R"(<!DOCTYPE html>
<pre></pre>
<script>
const touch = (a, b) => a.left < b.right - 1 && b.left < a.right - 1 &&
                        a.top < b.bottom - 1 && b.top < a.bottom - 1;

function faultsOf(plot) {
  const edge = plot.getBoundingClientRect();
  const texts =
      [...plot.querySelectorAll('text')].map(t => [t.textContent, t.getBoundingClientRect()]);
  const faults = texts.some(([words]) => /\(.+\)$/.test(words)) ? [] : ['no unit'];
  texts.forEach(([words, box], i) => {
    if (box.left < edge.left - 1 || box.right > edge.right + 1 || box.bottom > edge.bottom + 1) {
      faults.push(`cut: ${words}`);
    }
    if (plot.getScreenCTM().a * plot.getAttribute('font-size') < 9) faults.push(`tiny: ${words}`);
    for (const [other, there] of texts.slice(0, i)) {
      if (touch(box, there)) faults.push(`overlap: ${words} and ${other}`);
    }
  });
  return faults;
}

const frames = ['compare', 'analyze'].flatMap(name => [1200, 360].map(width => {
  const frame = Object.assign(document.createElement('iframe'), {src: `${name}.html`, name, width});
  return document.body.appendChild(frame);
}));

onload = () => frames.forEach(({name, width, contentDocument: page}) => {
  const plots = [...page.querySelectorAll('svg')];
  const faults = plots.flatMap(faultsOf);
  if (page.documentElement.scrollWidth > width) faults.push('scrolls sideways');
  document.querySelector('pre').append(`${name} ${width}: ${plots.length} plots [${faults}]\n`);
});
</script>
)";

TEST_CASE("the pages are readable in a browser, wide and narrow", "[measure][browser]") {
  if (!is_installed("chromium")) return;
  const Sandbox box;
  const AudioFormat format = {44100, 2, 16};
  box.put(std::string(120, 'n') + ".wav",
          make_wav(make_pcm(Signal::kTones, format, 20'000), format));
  box.put("inspector.html", kInspector);
  box.ok("mochi compare *.wav --html compare.html && mochi analyze *.wav --html analyze.html");

  const std::string browser =
      std::string("chromium --headless --disable-gpu --disable-quic --no-first-run ") +
      "--disable-background-networking --disable-component-update --disable-sync " +
      "--user-data-dir=profile --allow-file-access-from-files " +
      (geteuid() == 0 ? "--no-sandbox " : "");  // Chromium's sandbox will not start as root.
  const std::string dom = box.ok(browser + "--dump-dom inspector.html").out;
  const size_t start = dom.find("<pre>");
  REQUIRE(start != std::string::npos);
  CHECK(dom.substr(start, dom.find("</pre>") - start) ==
        "<pre>compare 1200: 2 plots []\ncompare 360: 2 plots []\n"
        "analyze 1200: 3 plots []\nanalyze 360: 3 plots []\n");
}

}  // namespace
}  // namespace mochi::test
