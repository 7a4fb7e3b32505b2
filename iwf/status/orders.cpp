// The commands that change something.
#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "iwf/status/commands.hpp"
#include "iwf/status/event_text.hpp"
#include "iwf/status/fields.hpp"

namespace iwf::status {
namespace {

template <typename Part>
Part& present(Part* part) {
  if (!part) throw BadRequest("there is no gateway");
  return *part;
}

CancelOrder private_cancel(const std::string& group, const std::string& what,
                           const std::string& user) {
  if (!group.empty()) throw BadRequest(R"(a private cancel has no "group")");
  if (user.empty()) throw BadRequest(R"(a private cancel needs a "user")");
  if (!what.empty() && what != "emergency" && what != "alert") {
    throw BadRequest(R"(in a private cancel, "what" is emergency or alert)");
  }
  return {.emergency = what != "alert",
          .peril = false,
          .alerts = what != "emergency",
          .user = user,
          .private_lines = true};
}

CancelOrder cancel_in(const Json& request) {
  const Fields fields(request, {"group", "what", "user", "private"});
  const std::string group = fields.word("group");
  const std::string user = fields.word("user");
  std::string what = fields.word("what");
  if (fields.flag("private")) return private_cancel(group, what, user);
  if (what.empty() && !user.empty()) what = "alert";
  const auto covers = [&](std::string_view one) { return what.empty() || what == one; };
  CancelOrder order{group, covers("emergency"), covers("imminent_peril"), covers("alert"), user};
  if (group.empty()) throw BadRequest(R"(cancel needs a "group")");
  if (!order.emergency && !order.peril && !order.alerts) {
    throw BadRequest(R"("what" is emergency, imminent_peril or alert)");
  }
  if (!user.empty() && !order.alerts) throw BadRequest("only an alert belongs to one user");
  return order;
}

ReleaseOrder release_in(const Json& request) {
  const Fields fields(request, {"group", "user", "private", "force"});
  const std::string group = fields.word("group");
  const std::string user = fields.word("user");
  if (fields.flag("private")) {
    if (!group.empty()) throw BadRequest(R"(a private release has no "group")");
    if (user.empty()) throw BadRequest(R"(a private release needs a "user")");
    return {user, true, fields.flag("force")};
  }
  if (!user.empty()) throw BadRequest(R"(only a private release has a "user")");
  if (group.empty()) throw BadRequest(R"(release needs a "group")");
  return {group, false, fields.flag("force")};
}

std::string reload_line(const ReloadReport& report) {
  Json reply{{"ok", report.mistakes.empty()}};
  if (!report.mistakes.empty()) {
    const std::size_t more = report.mistakes.size() - 1;
    reply["error"] = fmt::format("nothing has changed: {}{}", report.mistakes.front(),
                                 more == 0 ? "" : fmt::format(" (and {} more)", more));
    reply["mistakes"] = report.mistakes;
  }
  reply["applied"] = report.applied;
  reply["waiting"] = report.waiting;
  reply["needs_restart"] = report.needs_restart;
  return line_of(reply);
}

}  // namespace

Reply run_cancel(const Sources& sources, const Json& request) {
  const CancelOrder order = cancel_in(request);
  const auto receipt = present(sources.controls).cancel(order);
  if (!receipt) return {refusal_line(receipt.error().message)};
  return {line_of({{"ok", true},
                   {"group", receipt->group.str()},
                   {"done", receipt->done},
                   {"asked", receipt->asked},
                   {"order", receipt->order}})};
}

Reply run_release(const Sources& sources, const Json& request) {
  const ReleaseOrder order = release_in(request);
  const auto released = present(sources.controls).release(order);
  if (!released) return {refusal_line(released.error().message)};
  return {line_of({{"ok", true}, {"released", *released}})};
}

Reply run_drain(const Sources& sources, const Json& request) {
  const bool on = Fields(request, {"on"}).flag("on", true);
  Controls& controls = present(sources.controls);
  controls.drain(on);
  return {line_of({{"ok", true},
                   {"draining", controls.draining()},
                   {"calls", ordinary_calls(sources.overview.calls())}})};
}

Reply run_reload(const Sources& sources, const Json& request) {
  const Fields none(request, {});
  return {.later = [&process = present(sources.process)](Tell tell) {
    process.reload(
        [tell = std::move(tell)](const ReloadReport& report) { tell(reload_line(report)); });
  }};
}

Reply run_log_level(const Sources& sources, const Json& request) {
  const std::string wanted = Fields(request, {"level"}).word("level");
  Process& process = present(sources.process);
  if (!wanted.empty()) {
    const auto level = parse_severity(wanted);
    if (!level) throw BadRequest(R"("level" is debug, info, warning or error)");
    process.set_log_level(*level);
  }
  return {line_of({{"ok", true}, {"level", name(process.view().log_level)}})};
}

}  // namespace iwf::status
