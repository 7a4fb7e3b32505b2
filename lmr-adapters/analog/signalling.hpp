#pragma once

#include <set>

#include "lmr-adapters/analog/receiver.hpp"
#include "lmr-adapters/analog/transmitter.hpp"

namespace lmr::analog {

/// What bursts ask of MCPTT, and what the radios are told of MCPTT's answers and states.
class Signalling final : public Receiver::Listener {
 public:
  Signalling(const Config& config, const Host& host, Transmitter& transmitter)
      : config_(config), host_(host), transmitter_(transmitter) {}

  void key_up(std::uint32_t radio) override;
  void message(const mdc::Message& message) override;

  void on_result(const lmr_indication& result, Time now);
  void on_priority(std::uint32_t priority, Time now);
  void on_alert(const lmr_indication& alert, Time now);
  /// The emergency signal may have gone nowhere.
  void on_link_back(Time now);

 private:
  struct Request {
    std::uint32_t radio;
    /// For the log.
    const char* what;
    /// The burst that asked; none for a key-up.
    std::optional<mdc::Message> burst;
  };

  void ask(lmr_event event, const char* what, const std::optional<mdc::Message>& burst);
  void on_status(const mdc::Message& message);
  void on_burst_result(const Request& request, const lmr_indication& result);
  bool is_own_emergency(Time now) const;
  /// Returns what the radios get, for the log.
  const char* sound_emergency(Time now);

  const Config& config_;
  const Host& host_;
  Transmitter& transmitter_;

  std::uint64_t tickets_ = 0;
  std::map<std::uint64_t, Request> requests_;
  /// A status acknowledgement does not say which status it means, so only the latest gets one.
  std::map<std::uint16_t, std::uint8_t> latest_status_;
  std::set<std::uint32_t> alerting_;
  std::set<std::uint32_t> in_peril_;
  Time own_emergency_until_;
  Time sounded_until_;
  /// What was sounded and still stands. Each is repeated only once, since a link that flaps would
  /// otherwise keep us transmitting, and deaf.
  bool emergency_to_repeat_ = false;
  std::set<std::string> alerts_to_repeat_;
};

}  // namespace lmr::analog
