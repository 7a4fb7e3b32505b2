#pragma once

#include "iwf/base/settings.hpp"
#include "iwf/base/tap.hpp"
#include "iwf/base/traces.hpp"
#include "iwf/loop/loop.hpp"

namespace iwf::trace {

/// Turns what the tap sees into the steps of the ladder, and exports SIP as HEP.
class Tracer {
 public:
  /// It must outlive every thread that uses its tap, and the loop must not run once it has gone.
  static Result<std::unique_ptr<Tracer>> start(Loop& loop, const Settings& settings,
                                               Events& events);
  virtual ~Tracer() = default;

  virtual Tap* tap() = 0;
  virtual Traces* traces() = 0;
  /// The settings have changed in place.
  virtual void on_reload() = 0;
};

}  // namespace iwf::trace
