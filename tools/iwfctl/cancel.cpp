#include "tools/iwfctl/cancel.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "iwf/status/client.hpp"
#include "mcptt/text.hpp"

namespace iwf::ctl {

Result<CancelReport> cancel(const std::string& socket, const CancelWords& words, bool as_json) try {
  using Json = nlohmann::json;
  // A cancel may wait behind one SIP time-out, and then meet its own.
  constexpr Duration longest_wait = 70s;

  // Watching first, so that no result is missed.
  auto watcher = status::Client::connect(socket);
  if (!watcher) return watcher.error();
  if (const auto watching = watcher->ask("watch"); !watching) return watching.error();
  auto client = status::Client::connect(socket);
  if (!client) return client.error();
  Json request{{"command", "cancel"}, {words.private_lines ? "user" : "group", words.subject}};
  if (words.private_lines) request["private"] = true;
  if (!words.what.empty()) request["what"] = words.what;
  if (!words.user.empty()) request["user"] = words.user;
  const auto reply =
      client->send_line(request.dump(-1, ' ', true, Json::error_handler_t::replace) + "\n");
  if (!reply) return reply.error();

  const auto receipt = Json::parse(*reply);
  const std::size_t done = receipt.at("done");
  std::size_t open = receipt.at("asked");
  const std::string subject = words.private_lines
                                  ? "private calls of " + mcptt::text::printable(words.subject)
                                  : receipt.at("group").get<std::string>();
  const char* const home = words.private_lines ? "the peer" : "its home";
  CancelReport report{*reply, true};
  if (!as_json) {
    report.text = done + open == 0 ? subject + ": there is nothing that the gateway can cancel"
                  : open == 0      ? fmt::format("{}: {} cancelled", subject, done)
                                   : fmt::format("{}: {} asked of {}", subject, open, home);
    // Of several private lines, some may be controlled here and some at a peer.
    if (done > 0 && open > 0) report.text += fmt::format(", and {} cancelled here", done);
  }
  const Time end = std::chrono::steady_clock::now() + longest_wait;
  while (open > 0) {
    const auto line =
        watcher->next_line(std::max<Duration>(end - std::chrono::steady_clock::now(), 0s));
    if (!line) return line.error();
    if (!*line) {
      return Error{fmt::format("no result came; see iwfctl {} for the state",
                               words.private_lines ? "calls" : "groups")};
    }
    const auto event = Json::parse(**line);
    if (!event.contains("outcome") || event.value("order", Json()) != receipt.at("order")) continue;
    --open;
    report.all_accepted = report.all_accepted && event.at("outcome") == "accepted";
    report.text += "\n" + (as_json ? **line
                                   : fmt::format("radio {}: {}", event.value("radio", 0U),
                                                 mcptt::text::printable(event.value("text", ""))));
  }
  return report;
} catch (const nlohmann::json::exception& fault) {
  return Error{std::string("cannot read what iwfd sent: ") + fault.what()};
}

}  // namespace iwf::ctl
