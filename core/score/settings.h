#pragma once

namespace blockfit {

/// What neither the corpus nor the calculus of probability fixes. See docs/method.md.
struct PosteriorSettings {
// NOLINTNEXTLINE(cppcoreguidelines-macro-usage): the script that fits them needs their names too
#define SETTING(name, value) double name = value;
#include "core/score/settings.inc"
#undef SETTING
};

}  // namespace blockfit
