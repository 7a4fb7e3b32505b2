#include "iwf/trace/tracer.hpp"

namespace iwf::trace {

Result<std::unique_ptr<Tracer>> Tracer::start(Loop& /*loop*/, const Settings& /*settings*/,
                                              Events& /*events*/) {
  return std::make_unique<Tracer>();
}

}  // namespace iwf::trace
