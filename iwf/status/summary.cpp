// The command "status": all that one screen needs, as it stands at one moment.
#include <algorithm>
#include <nlohmann/json.hpp>

#include "iwf/status/commands.hpp"
#include "iwf/status/event_text.hpp"
#include "iwf/status/health.hpp"

namespace iwf::status {

std::size_t ordinary_calls(const std::vector<CallView>& calls) {
  return std::count_if(calls.begin(), calls.end(), [](const CallView& call) {
    return call.state != "none" && call.priority == Priority::normal;
  });
}

Reply summarise(const Sources& sources, const Json& /*request*/) {
  const auto found = faults(sources);
  const bool draining = sources.controls && sources.controls->draining();
  const auto calls = sources.overview.calls();
  const auto is_call = [](const CallView& call) { return call.state != "none"; };
  Json reply{{"ok", true},
             {"well", found.empty() && !draining},
             {"faults", found},
             {"draining", draining},
             {"time", utc_text(wall_time())},
             {"alerts", rows_of(sources.overview.incidents())},
             {"peers", rows_of(sources.overview.peers())},
             {"adapters", sources.controls ? rows_of(sources.controls->adapters()) : Json::array()},
             {"groups", sources.overview.groups().size()},
             {"calls", std::count_if(calls.begin(), calls.end(), is_call)},
             {"ordinary_calls", ordinary_calls(calls)}};
  if (sources.process) {
    const ProcessView process = sources.process->view();
    reply.update({{"version", process.version},
                  {"domain", process.domain},
                  {"config", process.config_file},
                  {"started", utc_text(process.started)},
                  {"log_level", name(process.log_level)},
                  {"waiting", process.waiting},
                  {"needs_restart", process.needs_restart}});
  }
  return {line_of(reply)};
}

}  // namespace iwf::status
