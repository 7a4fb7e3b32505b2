#pragma once

#include "iwf/base/settings.hpp"
#include "iwf/loop/loop.hpp"
#include "iwf/metrics/collector.hpp"

namespace iwf::web {

/// The wall display, /metrics and /healthz. It is started, told each event and destroyed on the
/// loop's thread, and reads the sources there alone.
class Server : public Events {
 public:
  static Result<std::unique_ptr<Server>> start(Loop& loop, const HttpSettings& settings,
                                               const status::Sources& sources,
                                               const metrics::Collector& metrics);
};

}  // namespace iwf::web
