#pragma once

#include "iwf/base/settings.hpp"

namespace iwf::private_calls {

/// The MCPTT end of a private line.
struct Party {
  McpttId id;
  PeerId peer{};
  /// Null for a user of whom the configuration knows nothing.
  const Profile* profile = nullptr;
};

/// The users' numbers on the air: each one's radio_id, or a spare number that is lent to it. A loan
/// outlasts its call, so that the radio can call back, and ends only when its number is needed.
class Numbers : Pinned {
 public:
  explicit Numbers(const Settings& settings);

  /// The [[user]] that is, or speaks for, this ID; null if there is none.
  const UserSettings* entry_for(const McpttId& id) const;
  /// Null if nobody has the number.
  const Party* party_at(RadioId number) const;

  /// Each of these is matched by one let_go(). `wanted` is the number that the party had before a
  /// restart. None if every spare number is held.
  std::optional<RadioId> hold(const Party& party, std::optional<RadioId> wanted = std::nullopt);
  void let_go(RadioId number) { --entries_.at(number).holds; }

 private:
  struct Entry {
    Party party;
    bool lent = false;
    std::size_t holds = 0;
  };

  std::optional<RadioId> spare();
  bool is_radios(RadioId number) const;

  const Settings& settings_;
  Range spare_;
  std::uint32_t next_spare_;
  std::map<McpttId, const UserSettings*> users_;
  std::map<std::string, const UserSettings*, std::less<>> domains_;
  std::map<RadioId, Entry> entries_;
  std::map<McpttId, RadioId> numbers_;
};

}  // namespace iwf::private_calls
