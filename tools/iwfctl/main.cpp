#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <cstdio>

#include "iwf/settings/load.hpp"
#include "iwf/status/client.hpp"
#include "iwf/status/event_text.hpp"
#include "mcptt/text.hpp"
#include "tools/iwfctl/cancel.hpp"
#include "tools/iwfctl/command.hpp"
#include "tools/iwfctl/views.hpp"

namespace iwf::ctl {

ExitCode fail(ExitCode code, std::string_view cause) {
  fmt::print(stderr, "iwfctl: {}\n", mcptt::text::printable(cause));
  return code;
}

ExitCode print_line(const std::string& line) {
  if (std::puts(line.c_str()) >= 0 && std::fflush(stdout) == 0) return done;
  return fail(failed, "cannot write the output: " + std::generic_category().message(errno));
}

namespace {

struct Options : Invocation {
  std::string command;
  std::string log_level = "info";
  CancelWords cancel;
};

ExitCode follow_events(status::Client& client, const Options& options) {
  const auto least = status::parse_severity(options.log_level).value();
  while (true) {
    const auto line = client.next_line(1h);
    if (!line) return fail(failed, line.error().message);
    if (!*line) continue;
    const auto event = read_event(**line);
    if (!event) return fail(failed, event.error().message);
    if (event->severity < least && !event->gap) continue;
    if (print_line(options.json ? **line : event->line) != done) return failed;
  }
}

ExitCode run(Options& options) {
  if (options.config && options.needs_daemon) {
    const auto loaded = settings::load_settings(*options.config);
    if (!loaded) {
      for (const auto& problem : loaded.error()) {
        fail(misused, settings::describe(*options.config, problem));
      }
      return fail(misused, "the configuration cannot be used; --socket PATH needs none");
    }
    options.socket = loaded->status_socket;
  }
  if (options.action) return options.action();
  if (options.command == "cancel") {
    const auto report = cancel(options.socket, options.cancel, options.json);
    if (!report) return fail(failed, report.error().message);
    return print_line(report->text) == done && report->all_accepted ? done : failed;
  }
  auto client = status::Client::connect(options.socket);
  if (!client) return fail(failed, client.error().message);
  const auto reply = client->ask(options.command);
  if (!reply) return fail(failed, reply.error().message);
  if (options.command == "watch") return follow_events(*client, options);

  const auto output = options.json ? reply : table_of(options.command, *reply);
  return output ? print_line(*output) : fail(failed, output.error().message);
}

ExitCode parse_and_run(int count, char** words) {
  Options options;
  CLI::App app("Shows the state and the events of a running iwfd.", "iwfctl");
  app.set_version_flag("--version", "iwfctl " IWF_VERSION);
  auto* socket = app.add_option("--socket", options.socket, "The daemon's status socket")
                     ->type_name("PATH")
                     ->capture_default_str();
  app.add_option("--config", options.config, "Take the socket's path from this configuration")
      ->type_name("FILE")
      ->excludes(socket);
  app.add_flag("--json", options.json, "Print the daemon's JSON, one object on each line");
  app.fallthrough()->require_subcommand(0, 1);
  app.add_subcommand("groups", "Each group, with its call, emergency and alerts");
  app.add_subcommand("radios", "Each radio that was heard, with its states");
  app.add_subcommand("calls", "Each group call and private call, with its state");
  app.add_subcommand("locations", "Where each radio last said that it was");
  app.add_subcommand("peers", "Each address of each peer, and whether it answers");
  app.add_subcommand("adapters", "Each adapter, with its link to the radio system");
  auto* cancel = app.add_subcommand(
      "cancel", "End the emergency, imminent peril and alerts of a group or of private calls");
  cancel
      ->add_option("GROUP", options.cancel.subject,
                   "The group's ID or talkgroup; with --private, a radio's number or an MCPTT ID")
      ->required();
  cancel->add_option("WHAT", options.cancel.what, "Only this")
      ->check(CLI::IsMember({"emergency", "imminent_peril", "alert"}));
  auto* user =
      cancel->add_option("--user", options.cancel.user, "Only the alert of this radio or MCPTT ID");
  cancel
      ->add_flag("--private", options.cancel.private_lines,
                 "Not a group, but the private calls and alerts of this radio or user")
      ->excludes(user);
  app.add_subcommand("alarms", "What is wrong at present");
  app.add_subcommand("history", "The latest alerts, emergencies, perils and alarms");
  app.add_subcommand("counters", "Totals of speech packets and frames since the start");
  app.add_subcommand("watch", "Each event as it happens, until interrupted")
      ->add_option("--log-level", options.log_level, "The least severity to show; debug adds SIP")
      ->check(CLI::IsMember({"debug", "info", "warning", "error"}))
      ->capture_default_str();
  add_init(app, options);
  add_trace(app, options);
  try {
    app.parse(count, words);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return done;
  } catch (const CLI::ParseError& fault) {
    return fail(misused, fmt::format("{}; see iwfctl --help", fault.what()));
  }
  if (app.get_subcommands().empty()) return fail(misused, "name a command; see iwfctl --help");
  options.command = app.get_subcommands().front()->get_name();
  return run(options);
}

}  // namespace
}  // namespace iwf::ctl

int main(int count, char** words) {
  return iwf::ctl::parse_and_run(count, words);
}
