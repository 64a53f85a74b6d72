// Every hot loop, behind one table. Each family of kernels has a folder; docs/architecture.md says
// what is in it, and how to add one.
#pragma once

#include <span>
#include <string_view>

#include "kernels/adaptive/adaptive.h"
#include "kernels/ans/ans.h"
#include "kernels/block/block.h"
#include "kernels/checksum/checksum.h"
#include "kernels/filter/filter.h"
#include "kernels/galois/galois.h"
#include "kernels/lags/lags.h"
#include "kernels/lanes/lanes.h"
#include "kernels/lpc/lpc.h"
#include "kernels/matrix/matrix.h"
#include "kernels/narrow_filter/narrow_filter.h"
#include "kernels/pcm/pcm.h"
#include "kernels/rice/rice.h"
#include "kernels/slices/slices.h"
#include "kernels/solve/solve.h"
#include "kernels/subframe/subframe.h"

namespace mochi::kernels {

struct Kernels {
  Tier tier;
  std::string_view name;

  ChecksumKernels checksum;
  PcmKernels pcm;
  AnsKernels ans;
  FilterKernels filter;
  NarrowFilterKernels narrow_filter;
  MatrixKernels matrix;
  BlockKernels block;
  SliceKernels slices;
  LagKernels lags;
  SolveKernels solve;
  LpcKernels lpc;
  RiceKernels rice;
  AdaptiveKernels adaptive;
  LaneKernels lanes;
  GaloisKernels galois;
  SubframeKernels subframe;
};

/// The tiers that this CPU runs, scalar first and the best last.
std::span<const Kernels> available();

/// The best tier that the environment variable MOCHI_CPU allows.
const Kernels& active();

}  // namespace mochi::kernels
