#pragma once

#include "iwf/trace/sieve.hpp"

namespace iwf::trace {

/// The object that Traces describes, with no line end.
std::string json_of(const Step& step, const Subject& subject, bool with_packet);

}  // namespace iwf::trace
