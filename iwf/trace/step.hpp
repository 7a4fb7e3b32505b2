#pragma once

#include <memory>
#include <variant>

#include "iwf/base/tap.hpp"

namespace iwf::trace {

using Clock = std::chrono::system_clock;

/// Whether it is a request that belongs to no earlier one.
inline bool opens_exchange(const SipHead& head) {
  return head.request && head.method != "ACK" && head.method != "CANCEL";
}

/// The same for a request, its copies, its answers, and its ACK or CANCEL.
inline std::size_t exchange_of(const SipHead& head) {
  const std::size_t turn = 2 * std::size_t{head.sequence} + (head.outgoing == head.request ? 1 : 2);
  return std::hash<std::string_view>()(head.call_id) + turn;
}

struct SipMessage {
  bool outgoing = false;
  bool opens = false;
  std::size_t exchange = 0;
  std::string call_id;
  Packet packet;
};

struct FloorDatagram {
  bool outgoing = false;
  bool ignored = false;
  std::string call_id;
  Packet packet;
};

/// Stands for the part of a burst that is not remembered.
struct Gap {
  bool floor = false;
  bool outgoing = false;
  std::size_t count = 0;
};

/// Something that crossed an edge, kept unread until somebody asks. Speech is not traced.
struct Step {
  Clock::time_point time;
  std::optional<radio::Channel> channel;
  std::variant<radio::Request, radio::Release, radio::LinkState, radio::ChannelOpen,
               radio::PositionReport, radio::Outcome, radio::PriorityChange, radio::AlertChange,
               radio::Confirmation, radio::CallChange, radio::FloorChange, radio::Talker,
               radio::Idle, radio::IncomingCall, radio::Ringing, SipMessage, FloorDatagram, Gap>
      what;
  /// Its words, once the signalling thread has made them.
  mutable std::string text;

  template <typename Kind>
  const Kind* as() const {
    return std::get_if<Kind>(&what);
  }
  const Packet* packet() const {
    if (const auto* const sip = as<SipMessage>()) return &sip->packet;
    const auto* const floor = as<FloorDatagram>();
    return floor ? &floor->packet : nullptr;
  }
  /// About the memory that it takes.
  std::size_t weight() const {
    const auto* const sip = as<SipMessage>();
    return sizeof(Step) + 128 + (packet() ? packet()->bytes.size() : 0) +
           (sip ? sip->call_id.size() : 0);
  }
};

using SharedStep = std::shared_ptr<const Step>;

}  // namespace iwf::trace
