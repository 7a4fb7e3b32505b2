#pragma once

#include <atomic>
#include <functional>

#include "iwf/base/settings.hpp"

namespace iwf {

/// One SIP message or floor datagram, as it was on the wire but for TLS.
struct Packet {
  Address local;
  Address remote;
  Transport transport = Transport::udp;
  std::string bytes;
};

/// What is known of a SIP message without reading it.
struct SipHead {
  bool outgoing = false;
  bool request = false;
  /// These two are the CSeq.
  std::string_view method;
  std::uint32_t sequence = 0;
  std::string_view call_id;
};

struct FloorHead {
  radio::Channel channel;
  std::string_view call_id;
  bool outgoing = false;
  /// It came from a stranger.
  bool ignored = false;
  /// The first byte, which holds the kind of message.
  std::uint8_t kind = 0;
};

/// Sees what crosses the gateway's edges. It may be called from any thread, and never waits.
class Tap : Pinned {
 public:
  /// Called at once or not at all, so a packet that nobody wants is never copied.
  using Copy = std::function<Packet()>;

  virtual ~Tap() = default;
  virtual void on_input(const radio::Input& input) = 0;
  virtual void on_indication(radio::Channel channel, const radio::Indication& indication) = 0;
  /// A dialog's media are agreed, or have ended. Most of its messages do not name their group.
  virtual void on_dialog(std::string_view call_id, radio::Channel channel, bool up) = 0;

  /// While this is false, the two below need not be called.
  bool wants_packets() const { return wants_packets_.load(std::memory_order_relaxed); }
  virtual void on_sip(const SipHead& head, const Copy& copy) = 0;
  virtual void on_floor(const FloorHead& head, const Copy& copy) = 0;

 protected:
  void want_packets(bool wanted) { wants_packets_ = wanted; }

 private:
  std::atomic<bool> wants_packets_ = false;
};

}  // namespace iwf
