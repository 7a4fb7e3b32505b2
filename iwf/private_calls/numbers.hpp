#pragma once

#include "iwf/base/settings.hpp"

namespace iwf::private_calls {

/// The MCPTT end of a private line.
struct Party {
  McpttId id;
  PeerId peer{};
  /// Null for a user of whom the configuration knows nothing.
  std::shared_ptr<const Profile> profile;
};

/// The users' numbers on the air: each one's radio_id, or a spare number that is lent to it. A loan
/// outlasts its call, so that the radio can call back, and ends only when its number is needed.
class Numbers : Pinned {
 public:
  explicit Numbers(const Settings& settings);

  /// They have changed in place. A number that is held keeps its meaning until it is let go.
  void follow_settings();

  /// As the [[user]] that is, or speaks for, this ID has it; none if there is no such entry.
  std::optional<Party> party_of(const McpttId& id) const;
  /// Null if nobody has the number.
  const Party* party_at(RadioId number) const;

  /// Each of these is matched by one let_go(). `wanted` is the number that the party had before a
  /// restart. None if every spare number is held.
  std::optional<RadioId> hold(const Party& party, std::optional<RadioId> wanted = std::nullopt);
  void let_go(RadioId number);

 private:
  struct Entry {
    Party party;
    bool lent = false;
    std::size_t holds = 0;
    /// The settings no longer give the party this number.
    bool outdated = false;
  };

  std::optional<RadioId> spare();
  bool is_radios(RadioId number) const;

  const Settings& settings_;
  Range spare_;
  std::uint32_t next_spare_;
  std::map<McpttId, Party> users_;
  std::map<std::string, Party, std::less<>> domains_;
  std::map<RadioId, Entry> entries_;
  std::map<McpttId, RadioId> numbers_;
};

}  // namespace iwf::private_calls
