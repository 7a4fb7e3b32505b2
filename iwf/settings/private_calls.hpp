#pragma once

#include "iwf/base/settings.hpp"
#include "iwf/settings/names.hpp"
#include "iwf/settings/outline.hpp"

/// The keys of private calls.
namespace iwf::settings {

/// Reads the keys of a PrivateProfile. Its lists may name anybody, so every user, adapter and radio
/// must have been read.
class PrivateReader {
 public:
  PrivateReader(const Settings& settings, Names& users);

  /// Lays the table's keys over `profile`, but for those in `not_ours`.
  void read(const Section& section, PrivateProfile& profile,
            const std::vector<PluginSetting>& not_ours = {});
  /// Null if the [[radio]] has none of the keys.
  std::shared_ptr<const PrivateProfile> read_radio(const Section& section,
                                                   const std::string& domain,
                                                   std::optional<AdapterId> adapter);

 private:
  Result<McpttId> as_party(const Value& value);
  bool in_a_range(std::uint32_t radio, const std::string& domain) const;

  const Settings& settings_;
  Names& users_;
  /// The gateway's, and those of the radios that have a [[radio]].
  std::set<std::string> own_ids_;
};

/// The [private_calls] table. Needs the users and the radios.
void read_private_calls(const Section& section, Settings& settings);

}  // namespace iwf::settings
