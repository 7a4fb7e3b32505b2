#include "tools/iwfctl/command_line.hpp"

#include <CLI/CLI.hpp>

#include "tools/iwfctl/actions.hpp"

namespace iwf::ctl {
namespace {

constexpr const char* subject_help =
    "The group's ID or talkgroup; with --private, a radio's number or an MCPTT ID";

CLI::Validator is_log_level() {
  return CLI::IsMember({"debug", "info", "warning", "error"});
}

CLI::App& add_action(CLI::App& app, Invocation& invocation, const char* name, const char* help,
                     std::function<ExitCode()> action) {
  return *app.add_subcommand(name, help)->callback([&invocation, action = std::move(action)] {
    invocation.action = action;
  });
}

/// A command, and the words that its options fill in.
template <typename Words>
std::pair<CLI::App&, Words&> add_worded(CLI::App& app, Invocation& invocation, const char* name,
                                        const char* help,
                                        ExitCode (*run)(const Invocation&, const Words&)) {
  const auto words = std::make_shared<Words>();
  return {add_action(app, invocation, name, help,
                     [&invocation, run, words] { return run(invocation, *words); }),
          *words};
}

/// Unlike CLI11's own optional, this keeps an empty word, such as that of an unset shell variable.
/// It is then refused, and does not widen the command.
CLI::Option* add_word(CLI::App& command, const char* name, std::optional<std::string>& word,
                      const char* help) {
  return command.add_option_function<std::string>(
      name, [&word](const std::string& given) { word = given; }, help);
}

void add_history(CLI::App& app, Invocation& invocation) {
  auto [command, words] = add_worded(
      app, invocation, "history",
      "Past calls for help, alarms and operators' actions: the latest 200, or all that match",
      show_history);
  add_word(command, "--since", words.since,
           "From this time: 2026-03-04T09:15:00Z, 2026-03-04 (in UTC), or 2h for two hours ago")
      ->type_name("TIME");
  add_word(command, "--until", words.until, "Up to this time, or to the end of this date")
      ->type_name("TIME");
  add_word(command, "--radio", words.radio, "Only of this radio number or MCPTT ID")
      ->type_name("WHO");
  add_word(command, "--group", words.group, "Only of this group ID or talkgroup")
      ->type_name("GROUP");
  command.add_option("--limit", words.limit, "Only the latest so many")
      ->check(CLI::Range(1U, UINT32_MAX).description(""))
      ->type_name("N");
  command.add_flag("--csv", words.csv, "Print CSV; with no other option, of the whole history");
}

void add_cancel(CLI::App& app, Invocation& invocation) {
  auto [command, words] = add_worded(
      app, invocation, "cancel",
      "End the emergency, imminent peril and alerts of a group or of private calls", order_cancel);
  command.add_option("GROUP", words.subject, subject_help)->required();
  add_word(command, "WHAT", words.what, "Only this")
      ->check(CLI::IsMember({"emergency", "imminent_peril", "alert"}));
  auto* user = add_word(command, "--user", words.user, "Only the alert of this radio or MCPTT ID");
  command
      .add_flag("--private", words.private_lines,
                "Not a group, but the private calls and alerts of this radio or user")
      ->excludes(user);
}

void add_release(CLI::App& app, Invocation& invocation) {
  auto [command, words] = add_worded(app, invocation, "release",
                                     "End a call; emergencies and alerts stay", order_release);
  command.add_option("GROUP", words.subject, subject_help)->required();
  command.add_flag("--private", words.private_lines,
                   "Not a group's call, but the private calls of this radio or user");
  command.add_flag("--force", words.force, "Even an emergency or imminent peril call");
}

void add_drain(CLI::App& app, Invocation& invocation) {
  auto [command, words] =
      add_worded(app, invocation, "drain",
                 "Refuse new ordinary calls; calls for help are still served", order_drain);
  auto* off = command.add_flag("--off", words.off, "Serve ordinary calls again");
  auto* wait =
      command.add_flag("--wait", words.wait, "Wait until no ordinary call is left")->excludes(off);
  command.add_option("--timeout", words.timeout, "Stop waiting, and fail, after so long")
      ->check(CLI::Range(1U, 1'000'000U).description(""))
      ->type_name("SECONDS")
      ->needs(wait);
}

}  // namespace

void add_views(CLI::App& app, Invocation& invocation) {
  add_action(app, invocation, "status", "Whether all is well, and if not, what is wrong",
             [&invocation] { return show_status(invocation); });
  const auto list = [&](const char* name, const char* help) {
    add_action(app, invocation, name, help,
               [&invocation, name] { return show_list(invocation, name); });
  };
  list("alerts", "Each emergency, alert and imminent peril that stands");
  list("groups", "Each group, with its call, emergency and alerts");
  list("radios", "Each radio that was heard, with its states");
  list("calls", "Each group call and private call, with its state");
  list("locations", "Where each radio last said that it was");
  list("peers", "Each address of each peer, and whether it answers");
  list("adapters", "Each adapter, with its link to the radio system");
  list("alarms", "The alarms that the gateway has raised");
  list("counters", "Totals of speech packets and frames since the start");
  add_history(app, invocation);
  auto [watch, least] = add_worded(app, invocation, "watch",
                                   "Each event as it happens, until interrupted", watch_events);
  least = "info";
  watch.add_option("--log-level", least, "The least severity to show; debug adds SIP")
      ->check(is_log_level())
      ->capture_default_str();
}

void add_orders(CLI::App& app, Invocation& invocation) {
  add_cancel(app, invocation);
  add_release(app, invocation);
  add_drain(app, invocation);
  add_action(app, invocation, "reload", "Have the daemon read its configuration again",
             [&invocation] { return order_reload(invocation); });
  auto [log_level, level] =
      add_worded(app, invocation, "log-level", "Show or set the least severity that is logged",
                 order_log_level);
  add_word(log_level, "LEVEL", level, "The new level")->check(is_log_level());
}

}  // namespace iwf::ctl
