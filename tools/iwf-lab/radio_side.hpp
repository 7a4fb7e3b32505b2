#pragma once

#include <map>

#include "iwf/base/settings.hpp"
#include "iwf/loop/descriptor.hpp"
#include "tools/iwf-lab/ear.hpp"
#include "tools/iwf-lab/facts.hpp"

namespace iwf::lab {

/// The radios of one adapter, as a client of the sim plugin.
class RadioSide : Pinned {
 public:
  /// Returns once the plugin has taken this client, so that no later event is missed.
  static Result<std::unique_ptr<RadioSide>> connect(const Stage& stage,
                                                    const AdapterSettings& adapter, Duration limit);
  RadioSide(const Stage& stage, std::string name, Descriptor socket);

  void send(const radio::Request& request);
  void send(const radio::Release& release);
  void send(const radio::Voice& voice);
  void send(const radio::PositionReport& report);

  Ear& ear(radio::Channel channel);
  void stop_listening();

  /// What became of the radio's latest request: "accepted", "refused" or "waiting".
  std::optional<std::string_view> verdict(radio::Channel channel, RadioId radio) const;
  /// The events for the channel since forget(), results left out.
  std::vector<Facts> heard(radio::Channel channel) const;
  void forget() { heard_.clear(); }
  /// Why this connection is of no further use.
  const std::optional<Error>& fault() const { return fault_; }

 private:
  /// A radio's requests get their results in any order, so those of each kind are counted.
  struct Asked {
    std::string latest;
    std::map<std::string, unsigned> unanswered;
    bool accepted = false;
  };

  Ear& ear_at(const std::string& key);
  void write(const std::string& line);
  void read();
  void take(const Facts& event);
  void hear(const Facts& event);
  void fail(std::string_view cause);

  Stage stage_;
  std::string name_;
  Descriptor socket_;
  std::unique_ptr<Loop::Watch> watch_;
  std::string input_;
  bool greeted_ = false;
  std::optional<Error> fault_;
  std::vector<Facts> heard_;
  /// By the facts that name the channel.
  std::map<std::string, Ear> ears_;
  /// By those, and the radio.
  std::map<std::pair<std::string, std::string>, Asked> asked_;
};

}  // namespace iwf::lab
