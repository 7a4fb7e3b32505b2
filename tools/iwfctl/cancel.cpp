#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "mcptt/text.hpp"
#include "tools/iwfctl/actions.hpp"
#include "tools/iwfctl/request.hpp"

namespace iwf::ctl {
namespace {

/// A cancel may wait behind one SIP time-out, and then meet its own.
constexpr Duration longest_cancel = 70s;

std::string receipt_text(const Object& receipt, const CancelWords& words) {
  const std::size_t here = receipt.at("done");
  const std::size_t asked = receipt.at("asked");
  const std::string subject = words.private_lines
                                  ? "private calls of " + mcptt::text::printable(words.subject)
                                  : receipt.at("group").get<std::string>();
  if (here + asked == 0) return subject + ": there is nothing that the gateway can cancel";
  if (asked == 0) return fmt::format("{}: {} cancelled", subject, here);
  // Of several private lines, some may be controlled here and some at a peer.
  return fmt::format("{}: {} asked of {}{}", subject, asked,
                     words.private_lines ? "the peer" : "its home",
                     here == 0 ? "" : fmt::format(", and {} cancelled here", here));
}

}  // namespace

ExitCode order_cancel(const Invocation& invocation, const CancelWords& words) {
  // Watching first, so that no result is missed.
  auto watcher = or_trouble(status::Client::connect(invocation.socket));
  or_trouble(watcher.ask("watch"));
  Object request{{"command", "cancel"}, {words.private_lines ? "user" : "group", words.subject}};
  if (words.private_lines) request["private"] = true;
  if (words.what) request["what"] = *words.what;
  if (words.user) request["user"] = *words.user;
  const Object receipt = reply_to(invocation, request);

  bool all_well = show(invocation, receipt, receipt_text(receipt, words)) == done;
  const Time end = Time::clock::now() + longest_cancel;
  for (std::size_t open = receipt.at("asked"); open > 0;) {
    const auto line =
        or_trouble(watcher.next_line(std::max<Duration>(end - Time::clock::now(), 0s)));
    if (!line) {
      throw Trouble(fmt::format("no result came; see iwfctl {} for the state",
                                words.private_lines ? "calls" : "groups"));
    }
    const auto event = Object::parse(*line);
    if (!event.contains("outcome") || event.value("order", Object()) != receipt.at("order"))
      continue;
    --open;
    const auto text = fmt::format("radio {}: {}", event.value("radio", 0U),
                                  mcptt::text::printable(event.value("text", "")));
    if (show(invocation, event, text) != done || event.at("outcome") != "accepted")
      all_well = false;
  }
  return all_well ? done : failed;
}

}  // namespace iwf::ctl
