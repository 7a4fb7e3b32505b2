#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <iostream>
#include <nlohmann/json.hpp>
#include <sstream>

#include "mcptt/text.hpp"
#include "tools/iwf-lab/ladder.hpp"
#include "tools/iwfctl/command.hpp"
#include "tools/iwfctl/trace/pcap.hpp"

namespace iwf::ctl {
namespace {

struct TraceWords {
  std::string group;
  std::string radio;
  std::string pcap;
  bool full = false;
};

/// A line of the daemon's: a step, or the news that some were dropped.
class TraceLine {
 public:
  explicit TraceLine(const std::string& line) : object_(nlohmann::ordered_json::parse(line)) {}

  bool is_step() const { return object_.contains("layer"); }
  std::string operator[](const char* key) const { return object_.value(key, ""); }
  std::optional<std::int64_t> microseconds() const {
    if (!object_.contains("microseconds")) return std::nullopt;
    return object_.at("microseconds").get<std::int64_t>();
  }

  bool has_packet() const { return object_.contains("packet"); }
  std::string of_packet(const char* key) const { return object_.at("packet").value(key, ""); }
  std::string payload() const {
    const auto hex = of_packet("hex");
    const auto value = [](char digit) { return digit <= '9' ? digit - '0' : digit - 'a' + 10; };
    std::string bytes(hex.size() / 2, '\0');
    for (std::size_t at = 0; at < bytes.size(); ++at) {
      bytes[at] = static_cast<char>(value(hex[2 * at]) * 16 + value(hex[2 * at + 1]));
    }
    return bytes;
  }

  std::string without_packet() const {
    auto shown = object_;
    shown.erase("packet");
    shown.erase("microseconds");
    return shown.dump(-1, ' ', true);
  }

 private:
  nlohmann::ordered_json object_;
};

/// Takes each line to the capture, and to the screen as a ladder or as JSON.
class TraceOutput {
 public:
  TraceOutput(const TraceWords& words, bool json, std::optional<PcapFile> capture)
      : words_(words), json_(json), capture_(std::move(capture)) {}

  ExitCode take(const std::string& text) {
    const TraceLine line(text);
    if (const auto error = capture_ ? save(line) : std::nullopt)
      return fail(failed, error->message);
    if (words_.pcap == "-") return done;
    if (json_) return print_line(capture_ && !words_.full ? line.without_packet() : text);
    draw(line);
    return std::cout ? done : fail(failed, "cannot write the output");
  }

 private:
  static constexpr std::string_view clock_form = "hh:mm:ss.mmm";

  std::optional<Error> save(const TraceLine& line) {
    last_time_ = line.microseconds().value_or(last_time_);
    if (line.has_packet()) {
      const auto source = Address::parse(line.of_packet("source"), std::nullopt);
      const auto destination = Address::parse(line.of_packet("destination"), std::nullopt);
      if (source && destination) {
        return capture_->add(last_time_, *source, *destination, line.payload());
      }
    }
    const auto way = line.is_step() ? fmt::format("{} -> {}: ", line["from"], line["to"]) : "";
    const auto group = line["group"].empty() ? "" : " group=" + line["group"];
    return capture_->add_note(last_time_, mcptt::text::printable(way + line["text"] + group));
  }

  void draw(const TraceLine& line) {
    if (!line.is_step()) return ladder_.state(line["text"]);
    const auto time = line["time"];
    clock_ = time.substr(time.find('T') + 1, clock_form.size());
    const auto arrow = line["from"] == "radio"   ? lab::Arrow::from_radio
                       : line["to"] == "radio"   ? lab::Arrow::to_radio
                       : line["from"] == "mcptt" ? lab::Arrow::from_mcptt
                                                 : lab::Arrow::to_mcptt;
    // The group is named when it changes.
    if (const auto group = line["group"]; words_.group.empty() && group != group_) {
      ladder_.state(group.empty() ? "no group" : group);
      group_ = group;
    }
    ladder_.arrow(arrow, line["text"]);
    if (words_.full && line["layer"] == "sip" && line.has_packet()) print_message(line);
  }

  static void print_message(const TraceLine& line) {
    std::cout << mcptt::text::printable(
                     fmt::format("    {} -> {} over {}", line.of_packet("source"),
                                 line.of_packet("destination"), line.of_packet("transport")))
              << '\n';
    std::istringstream message(line.payload());
    for (std::string row; std::getline(message, row);) {
      if (row.ends_with('\r')) row.pop_back();
      std::cout << "    " << mcptt::text::printable(row) << '\n';
    }
    std::cout.flush();
  }

  const TraceWords& words_;
  const bool json_;
  std::optional<PcapFile> capture_;
  std::int64_t last_time_ = std::chrono::system_clock::now().time_since_epoch() / 1us;
  std::string clock_;
  std::string group_;
  lab::Ladder ladder_{std::cout, [this] { return clock_; }, clock_form.size()};
};

std::string trace_subject(const TraceWords& words) {
  if (words.radio.empty()) return words.group.empty() ? "everything" : "group " + words.group;
  return "radio " + words.radio + (words.group.empty() ? "" : " in group " + words.group);
}

ExitCode run_trace(const TraceWords& words, const Invocation& invocation) {
  if (words.pcap == "-" && (invocation.json || words.full)) {
    return fail(misused, "--pcap - takes the output, so it cannot go with --json or --full");
  }
  auto client = status::Client::connect(invocation.socket);
  if (!client) return fail(failed, client.error().message);
  const nlohmann::ordered_json request{{"command", "trace"},
                                       {"group", words.group},
                                       {"radio", words.radio},
                                       {"packets", words.full || !words.pcap.empty()}};
  const auto reply = client->send_line(
      request.dump(-1, ' ', true, nlohmann::json::error_handler_t::replace) + '\n');
  if (!reply) return fail(failed, reply.error().message);

  std::optional<PcapFile> capture;
  if (!words.pcap.empty()) {
    auto file = PcapFile::create(words.pcap);
    if (!file) return fail(failed, file.error().message);
    capture = std::move(*file);
  }
  if (!invocation.json) {
    fmt::print(stderr, "Tracing {} until interrupted. Times are in UTC.\n",
               mcptt::text::printable(trace_subject(words)));
  }
  TraceOutput output(words, invocation.json, std::move(capture));
  while (true) {
    const auto line = client->next_line(1h);
    if (!line) return fail(failed, line.error().message);
    try {
      if (*line && output.take(**line) != done) return failed;
    } catch (const nlohmann::json::exception&) {
      return fail(failed, "a line of the trace is not one of iwfd's");
    }
  }
}

}  // namespace

void add_trace(CLI::App& app, Invocation& invocation) {
  const auto words = std::make_shared<TraceWords>();
  // An empty variable in a script must not widen the trace to everything.
  const auto filled = [](const std::string& word) -> std::string {
    return word.empty() ? "it is empty" : "";
  };
  auto* const trace = app.add_subcommand(
      "trace", "A live ladder of radio events, SIP and floor messages, until interrupted");
  trace->add_option("GROUP,--group", words->group, "Only this group: its ID or talkgroup")
      ->check(filled);
  trace->add_option("--radio", words->radio, "Only this radio or user: a number or an MCPTT ID")
      ->type_name("RADIO")
      ->check(filled);
  trace
      ->add_option("--pcap", words->pcap,
                   "Save it for Wireshark too; - writes only that, to stdout")
      ->type_name("FILE")
      ->check(filled);
  trace->add_flag("--full", words->full, "Show each SIP message whole, but for its credentials");
  trace->callback([words, &invocation] {
    invocation.action = [words, &invocation] { return run_trace(*words, invocation); };
  });
}

}  // namespace iwf::ctl
