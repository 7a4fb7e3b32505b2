#pragma once

#include "tools/iwfctl/request.hpp"

/// The history as CSV (RFC 4180), in lines without their ends.
namespace iwf::ctl {

std::string csv_heading();
std::string csv_line(const Object& entry);

}  // namespace iwf::ctl
