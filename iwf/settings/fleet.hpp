#pragma once

#include <map>

#include "iwf/base/settings.hpp"
#include "iwf/settings/list.hpp"
#include "iwf/settings/names.hpp"
#include "iwf/settings/outline.hpp"

/// The tables that name a list: [[talkgroups]] and [[radios]].
namespace iwf::settings {

/// Makes a group of each row. Every [[group]] and [[user]] must have been read.
class TalkgroupLists {
 public:
  TalkgroupLists(Settings& settings, Names& groups, const Names& users);

  /// `model` has what the rows share. It has no adapter unless `placed`.
  void read(const Section& section, const GroupSettings& model, bool placed);

 private:
  void add_group(const Section& section, GroupSettings group, unsigned line, List& list);

  Settings& settings_;
  Names& groups_;
  const Names& users_;
  /// The place of each [[group]] in the settings.
  std::map<radio::Channel, std::size_t> written_;
  /// The line of the [[talkgroups]] that made each of the other groups.
  std::map<radio::Channel, unsigned> listed_;
};

/// Gives the radios their names. [private_calls] must have been read.
void read_radio_lists(const Outline& outline, Settings& settings, Names& adapters);

}  // namespace iwf::settings
