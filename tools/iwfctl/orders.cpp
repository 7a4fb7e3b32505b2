// release, drain, reload and log-level.
#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <thread>

#include "iwf/status/protocol.hpp"
#include "mcptt/text.hpp"
#include "tools/iwfctl/actions.hpp"
#include "tools/iwfctl/output.hpp"
#include "tools/iwfctl/request.hpp"
#include "tools/iwfctl/views.hpp"

namespace iwf::ctl {
namespace {

/// A reload reads the fleets' lists, and may look up names.
constexpr Duration longest_reload = 60s;

/// How many ordinary calls are left when the wait ends.
std::size_t await_drain(status::Client& client, unsigned timeout) {
  const Time end = timeout == 0 ? Time::max() : Time::clock::now() + timeout * 1s;
  while (true) {
    std::this_thread::sleep_for(250ms);
    // Asking to drain again would undo another operator's --off.
    const Object state = reply_to(client, {{"command", "status"}});
    if (state.at("draining") == false) throw Trouble("the drain was called off");
    const std::size_t left = state.at("ordinary_calls");
    if (left == 0 || Time::clock::now() >= end) return left;
  }
}

std::string drain_text(std::size_t left) {
  if (left == 0) return "drained: no ordinary call is left, and calls for help are still served";
  return fmt::format("draining: {} left", counted(left, "ordinary call"));
}

std::string reload_text(const Object& report) {
  std::vector<std::string> lines;
  for (const auto& [field, label] : {std::pair{"applied", "applied"},
                                     {"waiting", "waiting"},
                                     {"needs_restart", "needs a restart"}}) {
    for (const auto& change : report.at(field)) {
      lines.push_back(fmt::format("{}: {}", label, cell_of(change)));
    }
  }
  if (lines.empty()) return "reloaded: no change";
  return fmt::format("reloaded\n{}", fmt::join(lines, "\n"));
}

}  // namespace

ExitCode order_release(const Invocation& invocation, const ReleaseWords& words) {
  const Object reply =
      reply_to(invocation, {{"command", "release"},
                            {words.private_lines ? "user" : "group", words.subject},
                            {"private", words.private_lines},
                            {"force", words.force}});
  const std::size_t count = reply.at("released");
  return show(invocation, reply,
              fmt::format("{}: {}", mcptt::text::printable(words.subject),
                          count == 0 ? "there is no call" : counted(count, "call") + " released"));
}

ExitCode order_drain(const Invocation& invocation, const DrainWords& words) {
  auto client = or_trouble(status::Client::connect(invocation.socket));
  Object reply = reply_to(client, {{"command", "drain"}, {"on", !words.off}});
  if (words.off) return show(invocation, reply, "not draining: ordinary calls are served");
  std::size_t left = reply.at("calls");
  if (words.wait && left > 0) {
    if (!invocation.json && print_line(drain_text(left)) != done) return failed;
    left = await_drain(client, words.timeout);
    if (left > 0) {
      throw Trouble(fmt::format("{} left after {} s; the gateway is still draining",
                                counted(left, "ordinary call"), words.timeout));
    }
    reply["calls"] = left;
  }
  return show(invocation, reply, drain_text(left));
}

ExitCode order_reload(const Invocation& invocation) {
  auto client = or_trouble(status::Client::connect(invocation.socket, longest_reload));
  const std::string line = or_trouble(client.exchange(status::request_line("reload")));
  const auto refusal = status::refusal_in(line);
  const Object report = Object::parse(line);
  if (!refusal) return show(invocation, report, reload_text(report));
  if (!report.contains("mistakes")) throw Trouble(refusal->message);
  for (const auto& mistake : report.at("mistakes")) remark(mistake.get<std::string>());
  remark("nothing has changed: iwfd goes on as it was");
  if (invocation.json) print_line(line);
  return failed;
}

ExitCode order_log_level(const Invocation& invocation, const std::optional<std::string>& level) {
  Object request{{"command", "log_level"}};
  if (level) request["level"] = *level;
  const Object reply = reply_to(invocation, request);
  return show(invocation, reply, cell_of(reply.at("level")));
}

}  // namespace iwf::ctl
