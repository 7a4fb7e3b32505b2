#pragma once

#include "iwf/bridge/bridges.hpp"
#include "tests/support/rig.hpp"

namespace iwf::test {

using mcptt::FloorMessage;
using Kind = FloorMessage::Kind;
class Site;

/// The far end of one dialog's media.
class FarEnd final : public bridge::Wire {
 public:
  FarEnd(Site& site, bridge::LegId id, const std::string& name, bool invited);
  ~FarEnd() override;

  signalling::MediaTerms terms;
  std::vector<FloorMessage> floor;
  std::vector<mcptt::RtpHeader> headers;
  std::vector<mcptt::AmrFrame> frames;
  std::size_t reports = 0;

  void connect();
  void say(const FloorMessage& message);
  /// One packet, and then the time that it covers.
  void talk(std::size_t packets, std::size_t frames_each = 1,
            std::optional<std::uint8_t> asks = {});
  /// One packet with one frame, numbered `ahead` of the next. It takes no time.
  void put(const mcptt::AmrFrame& frame, int ahead = 0);
  /// The floor messages since the last look, such as "request release".
  std::string heard();
  /// What talk() has sent.
  std::vector<mcptt::AmrFrame> spoken;

  void send(bridge::Port port, bridge::Bytes datagram) override;

 private:
  Site& site_;
  bridge::LegId id_;
  speech::Encoder encoder_;
  mcptt::RtpHeader header_{97, false, 65530, 0, 42};
};

/// One group's bridge in virtual time, with the test as its role, its radios and its far ends.
class Site : radio::Radios, Events {
 public:
  /// `local` homes the group here, with Alice, Bob and Carol as members.
  explicit Site(bool local, Duration hold = 10s);

  Settings settings;
  VirtualTime time;
  bridge::Counters counters;
  bool signals_open = false;
  bridge::Context context;
  bridge::Bridges bridges;
  bridge::Bridge& bridge;
  std::vector<Sign> signs;
  std::vector<Event> records;
  std::uint64_t last_ticket = 0;

  FarEnd& far(const std::string& name, bool invited = false);
  FarEnd& connected(const std::string& name);
  void hang_up(const FarEnd& end);

  std::uint64_t key(unsigned radio, Priority priority = normal);
  void admit(std::uint64_t serial, Priority rank = normal, bool allowed = true);
  /// In real time, one frame every 20 ms.
  void talk(unsigned radio, std::size_t frames, bool loud = true);
  void release(unsigned radio);

  /// What the radios were told since the last look, such as "talker alice, 50 frames, idle".
  std::string told();
  /// A detail of each record so far, such as "released, silent".
  std::string recorded(std::string_view detail) const;

 private:
  void tell(radio::Channel channel, radio::Indication indication) override;
  void publish(const Event& event) override { records.push_back(event); }

  std::vector<radio::Indication> told_;
  std::uint64_t serials_ = 0;
  std::list<FarEnd> ends_;
};

}  // namespace iwf::test
