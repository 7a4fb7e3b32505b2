#pragma once

#include <deque>
#include <unordered_map>

#include "iwf/base/traces.hpp"
#include "iwf/directory/directory.hpp"
#include "iwf/trace/step.hpp"

namespace iwf::trace {

/// The groups and radios of the settings, until the next reload.
struct Names {
  explicit Names(const Settings& all);
  std::optional<RadioId> radio_of(const McpttId& id) const;

  const Settings& settings;
  Directory directory;
  std::map<radio::Channel, const GroupSettings*> by_channel;
  std::unordered_map<std::string_view, const GroupSettings*> by_id;
};

/// Whom a step is about, as far as that is known.
struct Subject {
  std::string group;
  std::optional<RadioId> radio;
  /// The same SIP message has passed before.
  bool again = false;
};

/// Picks the steps of one group or radio. It must see them in order, since an answer belongs to its
/// request, and a group's call to the radio that last asked for something there.
class Sieve {
 public:
  static Result<Sieve> make(const TraceFilter& filter, const Names& names);
  std::optional<Subject> pass(const Step& step, const Names& names);

 private:
  std::optional<Error> choose_group(const std::string& word, const Settings& settings);
  std::optional<Error> choose_radio(const std::string& word, const Names& names);

  std::optional<Subject> pass_event(const Step& step, const Names& names);
  std::optional<Subject> pass_sip(const Step& step, const SipMessage& message, const Names& names);
  std::optional<Subject> weigh_sip(const Step& step, std::string_view bytes, const Names& names);
  bool is_wanted(AdapterId adapter, RadioId radio) const;
  bool takes_part(const std::optional<radio::Channel>& channel) const;
  /// False if the key was known.
  bool note(std::size_t key, const Subject& subject);

  std::string group_;
  AdapterId group_adapter_{};
  /// The wanted radio or user, by each of its names. Both are empty if any will do.
  std::set<std::pair<AdapterId, RadioId>> radios_;
  std::set<McpttId> ids_;

  /// Where the wanted radio made the last request.
  std::set<radio::Channel> held_;
  /// What has passed, by the hashes of exchanges, of Call-IDs and of whole messages.
  std::unordered_map<std::size_t, Subject> passed_;
  std::deque<std::size_t> passed_by_age_;
};

}  // namespace iwf::trace
