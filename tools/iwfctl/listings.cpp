// The commands that list something, and watch.
#include <nlohmann/json.hpp>

#include "iwf/status/event_text.hpp"
#include "mcptt/text.hpp"
#include "tools/iwfctl/actions.hpp"
#include "tools/iwfctl/output.hpp"
#include "tools/iwfctl/request.hpp"
#include "tools/iwfctl/views.hpp"

namespace iwf::ctl {
namespace {

Event watched_event(const Object& object) {
  // A severity that only a newer daemon knows is better shown than hidden.
  Event event{
      .severity = status::parse_severity(object.value("severity", "")).value_or(Severity::error),
      .kind = object.value("kind", ""),
      .text = object.value("text", ""),
      .call_id = object.value("call_id", "")};
  if (const auto group = GroupId::parse(object.value("group", ""))) event.group = *group;
  if (object.contains("radio")) event.radio = RadioId{object.value("radio", 0U)};
  return event;
}

}  // namespace

ExitCode show_list(const Invocation& invocation, const std::string& command) {
  const Object reply = reply_to(invocation, {{"command", command}});
  return print_line(invocation.json ? json_text(reply) : table_of(command, reply.at(command)));
}

ExitCode watch_events(const Invocation& invocation, const std::string& least_level) {
  const auto least = status::parse_severity(least_level).value();
  auto client = or_trouble(status::Client::connect(invocation.socket));
  or_trouble(client.ask("watch"));
  // Whoever reads the stream takes each line for an event.
  fail_in_json(false);
  while (true) {
    const auto line = or_trouble(client.next_line(1h));
    if (!line) continue;
    const auto object = Object::parse(*line);
    const Event event = watched_event(object);
    // What the watcher missed may have been of any severity.
    if (event.severity < least && event.kind != status::dropped_event(0).kind) continue;
    const auto time = mcptt::text::printable(object.value("time", ""));
    if (print_line(invocation.json ? *line : time + ' ' + status::describe(event)) != done) {
      return failed;
    }
  }
}

}  // namespace iwf::ctl
