#include "tools/iwfctl/output.hpp"

#include <fmt/core.h>

#include <cstdio>

#include "iwf/status/protocol.hpp"
#include "mcptt/text.hpp"

namespace iwf::ctl {
namespace {

bool failures_in_json = false;

}  // namespace

void fail_in_json(bool on) {
  failures_in_json = on;
}

void remark(std::string_view text) {
  fmt::print(stderr, "iwfctl: {}\n", mcptt::text::printable(text));
}

ExitCode fail(ExitCode code, std::string_view cause) {
  remark(cause);
  if (failures_in_json) static_cast<void>(std::fputs(status::refusal_line(cause).c_str(), stdout));
  return code;
}

ExitCode print_line(const std::string& line) {
  if (std::puts(line.c_str()) >= 0 && std::fflush(stdout) == 0) return done;
  return fail(failed, "cannot write the output: " + std::generic_category().message(errno));
}

}  // namespace iwf::ctl
