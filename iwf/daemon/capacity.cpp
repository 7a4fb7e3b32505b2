#include "iwf/daemon/capacity.hpp"

#include <fmt/core.h>
#include <sys/resource.h>

namespace iwf {
namespace {

constexpr std::size_t ports_per_dialog = 4;
constexpr std::size_t descriptors_per_dialog = 3;
/// For SIP, the adapters and the status socket.
constexpr std::size_t other_descriptors = 64;

rlim_t raise_descriptor_limit() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return RLIM_INFINITY;
  const rlimit raised{limit.rlim_max, limit.rlim_max};
  return setrlimit(RLIMIT_NOFILE, &raised) == 0 ? raised.rlim_cur : limit.rlim_cur;
}

}  // namespace

void provide_for_calls(const Settings& settings, std::size_t dialogs, Events& events) {
  const rlim_t descriptors = raise_descriptor_limit();
  const GroupSettings* largest = nullptr;
  for (const auto& group : settings.groups) {
    if (!group.home && (!largest || group.members.size() > largest->members.size())) {
      largest = &group;
    }
  }
  if (!largest) return;

  const std::size_t members = largest->members.size();
  const auto warn = [&](std::string text) {
    events.publish({Severity::warning, "daemon", std::move(text), largest->id});
  };
  if (dialogs < members) {
    warn(fmt::format("[media] ports has room for {} of the group's {} members, who need {} ports",
                     dialogs, members, members * ports_per_dialog));
  }
  const std::size_t needed = members * descriptors_per_dialog + other_descriptors;
  if (descriptors < needed) {
    warn(
        fmt::format("the limit on open files is {}, and the group's {} members need {}: raise "
                    "the hard limit (ulimit -Hn, or LimitNOFILE in systemd)",
                    descriptors, members, needed));
  }
}

}  // namespace iwf
