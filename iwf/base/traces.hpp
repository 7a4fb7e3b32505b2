#pragma once

#include <functional>
#include <memory>
#include <string>

#include "iwf/base/records.hpp"

namespace iwf {

/// With neither a group nor a radio, everything.
struct TraceFilter {
  /// A group's ID or talkgroup.
  std::string group;
  /// A radio's number or an MCPTT ID.
  std::string radio;
  /// Each step carries its packet too.
  bool packets = false;
};

/// The steps of the ladder. It belongs to the signalling thread.
///
/// A step is a JSON object in ASCII: "time" (RFC 3339), "layer" (radio, sip or floor), "from" and
/// "to" (each radio, gateway or mcptt), "text", and where known "group", "radio" and "call_id".
class Traces : Pinned {
 public:
  virtual ~Traces() = default;
  /// `tell` gets each step with a line end, never before this returns, until the handle is dropped.
  virtual Result<std::shared_ptr<void>> follow(const TraceFilter& filter,
                                               std::function<void(const std::string&)> tell) = 0;
  /// The steps that are still remembered, as a JSON array, oldest first. They are remembered only
  /// while the wall display is served.
  virtual Result<std::string> recent(const TraceFilter& filter, WallTime from, WallTime to,
                                     std::size_t most) const = 0;
};

}  // namespace iwf
