#pragma once

#include "iwf/base/alarms.hpp"
#include "iwf/role/services.hpp"

namespace iwf {

bool concerns_a_call_for_help(const signalling::Request& request);

/// Turns ordinary work away while there is too much, so that calls for help are still served.
class Admission : Pinned {
 public:
  /// A group's requests that have no result yet. Only calls for help go past the first figure.
  static constexpr std::size_t most_open_requests = 1000;
  static constexpr std::size_t most_open_calls_for_help = 20'000;
  /// Pairs of radio and talkgroup, and the same.
  static constexpr std::size_t most_radios = 200'000;
  static constexpr std::size_t most_radios_calling_for_help = 400'000;

  Admission(const Services& services, Alarms& alarms);

  /// For a request outside a dialog: 500 with Retry-After (TS 24.379 10.1.2.4.1.1 step 1).
  std::optional<signalling::Response> refusal(const signalling::Incoming& incoming);
  /// `open` counts the undecided requests of its group.
  std::optional<std::string> refusal(const radio::Request& request, std::size_t open);
  /// A key-up that is no call for help, and that its radio's state does not make one.
  bool is_ordinary(const radio::Request& request) const;
  /// Shows the alarm, for work that was turned away elsewhere.
  void note_refusal(const std::string& cause);

 private:
  struct Allowance {
    double requests = 0;
    Time counted;
  };

  bool is_swamped();
  bool take_allowance(PeerId peer);

  const Services& services_;
  Alarms& alarms_;
  std::vector<Allowance> allowances_;
  Time wary_until_;
  Timer calm_;
};

}  // namespace iwf
