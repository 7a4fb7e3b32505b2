#pragma once

#include "iwf/trace/step.hpp"

namespace iwf::trace {

/// The label of a step's arrow. It may hold outside text, but no secret.
const std::string& words_of(const Step& step);

}  // namespace iwf::trace
