#pragma once

#include <list>
#include <map>

#include "iwf/bridge/pacing.hpp"

namespace iwf::bridge {

/// Speech from the radios of one talkgroup. A radio talks as soon as it keys up, so each
/// transmission is held until it has been admitted and has the floor, and then sent whole.
class Uplink : Pinned {
 public:
  /// Where the speech goes.
  class Floor : Pinned {
   public:
    virtual ~Floor() = default;
    /// Some dialog exists; and one can take a floor request now.
    virtual bool has_call() const = 0;
    virtual bool ready() const = 0;
    /// Answered, now or later, by granted() or lost().
    virtual void ask(const Transmission& transmission) = 0;
    virtual void give_back() = 0;
    virtual void speak(const radio::Pcm& pcm) = 0;
  };

  Uplink(Context& context, const GroupSettings& group, Floor& floor);

  // From the radios.
  void key_up(const radio::Request& request);
  void voice(const radio::Voice& voice);
  void release(RadioId radio);

  // From the role.
  void identify(const cue::Identity& identity);
  void admit(const cue::Admission& admission);
  /// The radio that broadcasts, if one does. No ordinary key-up of another cuts it off.
  void favour(std::optional<RadioId> radio) { favoured_ = radio; }

  // From the floor. These never call it back.
  void granted();
  void lost(const std::string& why);
  /// The dialog that carried it has gone. It asks again if the call goes on, or is a call for help.
  void interrupt(bool call_goes_on);
  /// What has_call() or ready() says may have changed.
  void wake();

  /// Goes on with the speech that waited in a bridge with no dialog.
  void take_over(Uplink& old);
  /// Ends all at once, and drops what is held.
  void cut_off(const std::string& why);

  bool busy() const { return !bursts_.empty(); }

 private:
  struct Burst {
    std::uint64_t serial = 0;
    Transmission record;
    Time keyed;
    /// Its last frame, or its grant if that came later.
    Time active;
    std::optional<Time> admitted;
    /// Its latest request went ahead of its admission.
    bool asked_early = false;
    /// Such a request failed, so it now waits to be admitted.
    bool rebuffed = false;
    bool speaking = false;
    /// No more frames belong to it, and `record.why` says why.
    bool closed = false;
    HeldSpeech held;
    /// Its key-up may start a broadcast.
    bool broadcast = false;
  };

  /// A radio whose frames belong to no transmission.
  struct Mute {
    Time until;
    /// It is still talking, so each frame prolongs this.
    bool talking = false;
  };

  Burst* find(std::uint64_t serial);
  Burst* open_burst(RadioId radio);
  void close(Burst& burst, std::string why, bool still_talking);
  void fall_silent(Burst& burst);
  void tell_floor(const Burst& burst, bool granted);
  bool make_room(const Burst& burst);
  void drop(Burst& burst, const std::string& why);
  void finish(Burst& burst);

  void step();
  bool expire_one(Time now);
  Burst* next_in_line(Time now);
  bool advance_current(Time now);
  void plan(Time now);

  Context& context_;
  const GroupSettings& group_;
  Floor& floor_;
  std::list<Burst> bursts_;
  /// The one that has the floor or has asked for it.
  Burst* current_ = nullptr;
  std::map<RadioId, Mute> mutes_;
  std::optional<RadioId> favoured_;
  Timer timer_;
};

}  // namespace iwf::bridge
