#pragma once

#include "iwf/base/radio.hpp"

namespace iwf {

/// Sees what crosses the gateway's edges. It may be called from any thread, and never waits.
class Tap : Pinned {
 public:
  virtual ~Tap() = default;
  virtual void on_input(const radio::Input& input) = 0;
  virtual void on_indication(radio::Channel channel, const radio::Indication& indication) = 0;
};

}  // namespace iwf
