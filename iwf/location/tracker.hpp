#pragma once

#include "iwf/location/positions.hpp"

namespace iwf::location {

/// Gives the radios' calls for help a position, and keeps it up to date for as long as they stand.
class Tracker : Pinned {
 public:
  /// Each move may sound on every console, so an alert follows only this far and this often.
  static constexpr double least_metres = 25;
  static constexpr Duration least_interval = 15s;

  /// Gives a radio's call for help on a channel its new position.
  using Mover = std::function<void(radio::Channel, RadioId, const Position&)>;

  Tracker(const Services& services, Mover mover)
      : services_(services), mover_(std::move(mover)), positions_(services) {}

  const Positions& positions() const { return positions_; }
  void on_report(const radio::PositionReport& report);
  /// Keeps the request's position; or, if it has none and may call for help, gives it the kept one.
  radio::Request located(radio::Request request);
  /// The radio may have a call for help on this channel.
  void follow(radio::Channel channel, RadioId radio);
  /// It has an alert or an emergency, delivered or not.
  bool in_emergency(AdapterId adapter, RadioId radio) const;
  void shut_down() { followed_.clear(); }

 private:
  struct Followed {
    explicit Followed(Scheduler& scheduler) : rest(scheduler) {}

    /// The position that each channel was last given.
    std::map<radio::Channel, std::optional<Position>> told;
    Timer rest;
  };

  void catch_up(const Positions::Key& key);
  bool needs_help(radio::Channel channel, RadioId radio) const;
  void forget_the_safe();

  const Services& services_;
  Mover mover_;
  Positions positions_;
  std::map<Positions::Key, Followed> followed_;
  /// How many more may be followed before those whose call for help is over are forgotten.
  std::size_t until_sweep_ = 0;
};

}  // namespace iwf::location
