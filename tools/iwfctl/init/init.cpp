#include "tools/iwfctl/command.hpp"

namespace iwf::ctl {

void add_init(CLI::App& /*app*/, Invocation& /*invocation*/) {}

}  // namespace iwf::ctl
