#include "tools/iwfctl/command.hpp"

namespace iwf::ctl {

void add_trace(CLI::App& /*app*/, Invocation& /*invocation*/) {}

}  // namespace iwf::ctl
