#pragma once

#include "iwf/loop/loop.hpp"
#include "tools/iwf-lab/ladder.hpp"
#include "tools/iwf-lab/sound.hpp"

namespace iwf::lab {

/// The folder that gets a WAV file for each transmission that is heard.
class Recordings : Pinned {
 public:
  /// With an empty path, nothing is kept.
  explicit Recordings(std::string folder);

  /// The new file's name, or empty. No file is ever replaced.
  std::string save(std::string_view title, const Sound& sound);
  /// Why the folder could not be made, or a file not be written.
  const std::optional<Error>& fault() const { return fault_; }

 private:
  std::string folder_;
  unsigned last_number_ = 0;
  std::optional<Error> fault_;
};

/// What every part of the lab that speaks or listens works with.
struct Stage {
  Loop& loop;
  Ladder& ladder;
  Recordings& recordings;
};

/// What one listener hears: the radios of a talkgroup, an MCPTT system or a member.
class Ear : Pinned {
 public:
  struct Transmission {
    /// Empty if the talker was not named.
    std::string user;
    Duration length{};
    bool audible = false;

    std::string str() const;
  };

  /// `listener` goes in the names of the files, and `prefix` before the label of each arrow.
  Ear(const Stage& stage, Arrow arrow, std::string listener, std::string prefix = "");

  void begin(std::string user);
  void add(const radio::Pcm& pcm);
  /// Draws and records the transmission, unless it had no speech.
  void end();

  bool listening() const { return talker_.has_value(); }
  /// Of all transmissions so far.
  std::size_t frames() const { return frames_; }

  /// Those that have ended, and that no expectation has used up.
  std::vector<Transmission> heard;

 private:
  Stage stage_;
  Arrow arrow_;
  std::string listener_;
  std::string prefix_;
  std::optional<std::string> talker_;
  Sound sound_;
  std::size_t frames_ = 0;
};

/// The label of a transmission's arrow.
std::string speech_label(Duration length);

}  // namespace iwf::lab
