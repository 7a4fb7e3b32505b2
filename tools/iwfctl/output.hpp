#pragma once

#include "tools/iwfctl/command.hpp"

namespace iwf::ctl {

/// From now on, fail() also prints its cause on stdout, as a refusal of the status socket.
void fail_in_json(bool on);
/// A printable line on stderr.
void remark(std::string_view text);

}  // namespace iwf::ctl
