#pragma once

#include <doctest/doctest.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "iwf/status/server.hpp"

namespace iwf::test {

inline constexpr Duration patience = 60s;

inline bool has(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

/// Short enough for a socket's path, wherever the build tree is.
struct TemporaryFolder : Pinned {
  std::string path = "/tmp/iwf-status-XXXXXX";

  TemporaryFolder() { REQUIRE(mkdtemp(path.data()) != nullptr); }
  ~TemporaryFolder() { std::filesystem::remove_all(path); }
};

class SampleOverview final : public Overview {
 public:
  std::vector<GroupView> group_rows{
      {*GroupId::parse("sip:fire@mcptt.example"),
       "site",
       Talkgroup{101},
       "participating",
       true,
       "in-progress",
       "no-imminent-peril",
       {*McpttId::parse("sip:1001@lmr.example"), *McpttId::parse("sip:alice@mcptt.example")},
       2,
       {},
       "affiliated"}};
  std::vector<RadioView> radio_rows{
      {RadioId{1001}, "site", Talkgroup{101}, *McpttId::parse("sip:1001@lmr.example"), true,
       "emergency-alert-initiated", "emergency-call-granted", "imminent-peril-gc-capable"}};
  std::vector<CallView> call_rows;
  std::vector<PositionView> position_rows;
  std::vector<IncidentView> incident_rows;
  std::vector<AlarmView> alarm_rows;
  std::vector<PeerView> peer_rows;
  bool broken = false;
  mutable std::size_t times_asked = 0;

  std::vector<GroupView> groups() const override {
    ++times_asked;
    if (broken) throw std::logic_error("broken overview");
    return group_rows;
  }
  std::vector<RadioView> radios() const override { return radio_rows; }
  std::vector<CallView> calls() const override { return call_rows; }
  std::vector<PositionView> positions() const override { return position_rows; }
  std::vector<IncidentView> incidents() const override { return incident_rows; }
  std::vector<AlarmView> alarms() const override { return alarm_rows; }
  std::vector<PeerView> peers() const override { return peer_rows; }

  /// A broadcast, a private emergency, and the positions of a radio and of its alert.
  void add_incident() {
    const auto radio = group_rows.at(0).alerts.at(0);
    const auto alice = group_rows.at(0).alerts.at(1);
    const WallTime noon(1'797'854'400'123ms);
    const Position south_west{0xC00001, 0xC00000};
    group_rows.at(0).alert_details = {{radio, south_west, noon}, {alice}};
    call_rows = {{"broadcast",
                  "calling",
                  "participating",
                  "site",
                  Priority::normal,
                  {},
                  std::nullopt,
                  group_rows.at(0).id,
                  Talkgroup{101}},
                 {"private",
                  "up",
                  "controlling",
                  "site",
                  Priority::emergency,
                  radio,
                  noon,
                  std::nullopt,
                  {},
                  RadioId{1001},
                  RadioId{501},
                  alice,
                  "in-progress",
                  "emergency-pc-granted",
                  "emergency-alert-initiated",
                  {{radio, south_west, noon}},
                  1}};
    position_rows = {{RadioId{1001}, "site", radio, south_west, 2500ms}};
  }
};

class SampleControls final : public Controls {
 public:
  std::vector<CancelOrder> orders;
  std::vector<AdapterView> adapter_rows;

  Result<CancelReceipt> cancel(const CancelOrder& order) override {
    orders.push_back(order);
    return CancelReceipt{order.private_lines ? GroupId{} : *GroupId::parse("sip:g@x"), 1, 0,
                         orders.size()};
  }
  std::vector<AdapterView> adapters() const override { return adapter_rows; }
};

class SampleHistory final : public History {
 public:
  std::vector<PastEvent> entries;

  std::vector<PastEvent> latest() const override { return entries; }
  void search(const HistoryQuery& /*query*/, const Found& done) const override {
    done(HistoryPage{entries});
  }
};

/// Collects what comes out of a descriptor while the loop runs.
class Tap : Pinned {
 public:
  Tap(Loop& loop, Descriptor source) : loop_(loop), source_(std::move(source)) {}

  int descriptor() const { return source_.get(); }

  /// Empty at the end of the stream.
  std::string line() {
    read_until([&] { return has(text_, "\n"); });
    auto first = text_.substr(0, text_.find('\n'));
    text_.erase(0, first.size() + 1);
    return first;
  }

  std::string rest() {
    read_until([] { return false; });
    return std::exchange(text_, {});
  }

 private:
  void read_until(const std::function<bool()>& enough) {
    const auto watch = loop_.watch(source_.get(), [this] {
      std::array<char, 16384> piece{};
      const auto count = read(source_.get(), piece.data(), piece.size());
      if (count > 0) text_.append(piece.data(), count);
      ended_ = count == 0 || (count < 0 && errno != EAGAIN);
    });
    REQUIRE(loop_.run_until([&] { return ended_ || enough(); }, patience));
  }

  Loop& loop_;
  Descriptor source_;
  std::string text_;
  bool ended_ = false;
};

/// A client that writes any bytes it likes.
struct RawClient : Tap {
  RawClient(Loop& loop, const std::string& path)
      : Tap(loop, std::move(*status::connect_to(path, patience))) {}

  void say(std::string_view bytes) const {
    REQUIRE(send(descriptor(), bytes.data(), bytes.size(), MSG_NOSIGNAL) == std::ssize(bytes));
  }
  std::string ask(const std::string& request) {
    say(request + '\n');
    return line();
  }
  void watch() { REQUIRE(ask(R"({"command":"watch"})") == R"({"ok":true})"); }
};

struct StatusRig {
  TemporaryFolder folder;
  std::string path = folder.path + "/iwfd.sock";
  Loop loop;
  SampleOverview overview;
  SampleControls controls;
  SampleHistory history;
  std::unique_ptr<status::Server> server =
      std::move(*status::Server::start(loop, path, {overview, &history, &controls}));

  RawClient connect() { return {loop, path}; }
};

}  // namespace iwf::test
