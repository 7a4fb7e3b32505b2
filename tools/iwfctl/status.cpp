// iwfctl status: one screen.
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "tools/iwfctl/actions.hpp"
#include "tools/iwfctl/table.hpp"
#include "tools/iwfctl/views.hpp"

namespace iwf::ctl {
namespace {

/// More rows of one list would push the others off the screen.
constexpr std::size_t most_on_screen = 8;

std::string more_than_shown(std::size_t count, std::string_view command) {
  if (count <= most_on_screen) return "";
  return fmt::format("  and {} more: see iwfctl {}\n", count - most_on_screen, command);
}

std::string help_section(const Object& alerts) {
  if (alerts.empty()) return "";
  auto shown = alerts.get<std::vector<Object>>();
  // What has not got through must not be among those left out.
  std::stable_partition(shown.begin(), shown.end(),
                        [](const Object& alert) { return alert.at("delivered") == false; });
  shown.resize(std::min(shown.size(), most_on_screen));
  return fmt::format("CALLS FOR HELP: {}\n{}\n{}\n", alerts.size(), table_of("alerts", shown),
                     more_than_shown(alerts.size(), "alerts"));
}

std::string list_section(std::string_view heading, const Object& lines) {
  if (lines.empty()) return "";
  std::string text = fmt::format("{}: {}\n", heading, lines.size());
  for (std::size_t at = 0; at < std::min(lines.size(), most_on_screen); ++at) {
    text += "  " + cell_of(lines.at(at)) + '\n';
  }
  return text + more_than_shown(lines.size(), "status --json") + '\n';
}

std::string verdict_section(const Object& state) {
  if (state.at("well") == true) {
    return state.at("alerts").empty() ? "All is well.\n\n" : "The gateway has no fault.\n\n";
  }
  std::string text = list_section("FAULTS", state.at("faults"));
  if (state.at("draining") == true) {
    text += fmt::format(
        "DRAINING: new ordinary calls are refused, with {} left. iwfctl drain --off resumes.\n\n",
        state.at("ordinary_calls").get<std::size_t>());
  }
  return text;
}

std::string joined_or_none(const std::vector<std::string>& parts) {
  return parts.empty() ? "none" : fmt::format("{}", fmt::join(parts, ", "));
}

std::string peers_line(const Object& addresses) {
  std::map<std::string, std::vector<std::string>> peers;
  for (const auto& address : addresses) {
    peers[cell_of(address.at("name"))].push_back(cell_of(address.at("state")));
  }
  std::vector<std::string> parts;
  parts.reserve(peers.size());
  for (const auto& [name, states] : peers) {
    const auto up = std::count(states.begin(), states.end(), "up");
    const auto down = std::count(states.begin(), states.end(), "down");
    std::string text = name + (up > 0 ? " up" : down < std::ssize(states) ? " unknown" : " DOWN");
    if (down > 0 && down < std::ssize(states)) {
      text += fmt::format(" ({} of {} addresses down)", down, states.size());
    }
    parts.push_back(std::move(text));
  }
  return joined_or_none(parts);
}

std::string adapters_line(const Object& adapters) {
  std::vector<std::string> parts;
  for (const auto& adapter : adapters) {
    parts.push_back(cell_of(adapter.at("name")) + (adapter.at("up") == true ? " up" : " DOWN"));
  }
  return joined_or_none(parts);
}

std::string facts_section(const Object& state) {
  std::vector<TableRow> rows{{"peers", peers_line(state.at("peers"))},
                             {"adapters", adapters_line(state.at("adapters"))},
                             {"groups", cell_of(state.at("groups"))},
                             {"calls", cell_of(state.at("calls"))}};
  if (state.contains("version")) {
    rows.push_back(
        {"iwfd", fmt::format("{} for {}, up {}, log level {}", cell_of(state.at("version")),
                             cell_of(state.at("domain")), age_of(state.at("started")),
                             cell_of(state.at("log_level")))});
    rows.push_back({"config", cell_of(state.at("config"))});
  }
  return aligned(rows);
}

}  // namespace

ExitCode show_status(const Invocation& invocation) {
  const Object state = reply_to(invocation, {{"command", "status"}});
  const std::string screen =
      help_section(state.at("alerts")) + verdict_section(state) +
      list_section("Changes that need a restart", state.value("needs_restart", Object())) +
      list_section("Changes that wait until their group is at rest",
                   state.value("waiting", Object())) +
      facts_section(state);
  return show(invocation, state, screen) == done && state.at("well") == true ? done : failed;
}

}  // namespace iwf::ctl
