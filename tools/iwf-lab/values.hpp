#pragma once

#include "iwf/base/settings.hpp"
#include "tools/iwf-lab/facts.hpp"
#include "tools/iwf-lab/grammar.hpp"
#include "tools/iwf-lab/seat.hpp"
#include "tools/iwf-lab/sound.hpp"

namespace iwf::lab {

/// Whose name=value fields a step gives.
enum class Subject { request, response, group, radio, call };

/// Reads the values of one sentence. A bad one adds to `errors` and reads as a harmless default, so
/// that every mistake of a line is found.
class Values {
 public:
  /// `group` is null after a talkgroup line that had a mistake. Relative paths start at `folder`.
  Values(const Sentence& sentence, const Settings& settings, const GroupSettings* group,
         const std::string& folder)
      : sentence_(sentence), settings_(settings), group_(group), folder_(folder) {}

  bool has(std::string_view word) const { return sentence_.has(word); }
  radio::Channel channel() const { return group_ ? group_->channel : radio::Channel{}; }

  /// The group of <talkgroup> and <adapter>, if the lab can play it.
  const GroupSettings* talkgroup();
  /// The line between <radio> and <user>, if the lab can play it.
  std::shared_ptr<const GroupSettings> private_line();
  /// On a private line, nobody acts but its two ends.
  void check_ends();
  RadioId radio();
  McpttId radio_identity() { return identity(std::to_string(number(radio()))); }
  McpttId user(std::string_view slot = "<user>") { return identity(sentence_.slots.at(slot)); }
  const Seat& member();
  std::optional<Position> position();
  int status(int lowest, int unstated);
  std::optional<mcptt::WarningCode> warning();
  Duration seconds();
  /// Of <file> or <text>.
  Sound sound();
  Facts fields(Subject subject);

  std::vector<Error> errors;

 private:
  template <typename Value>
  Value fail(Error error, Value instead) {
    errors.push_back(std::move(error));
    return instead;
  }

  /// A SIP URI, a radio's number, or a name: that of a [[user]] if the gateway homes the group or
  /// this is a private line, and else one in the group's domain.
  McpttId identity(std::string_view word);
  bool adapter_is_known();
  McpttId known_user(std::string_view name);
  Position point(std::string_view word);

  const Sentence& sentence_;
  const Settings& settings_;
  const GroupSettings* group_;
  const std::string& folder_;
  std::optional<Seat> member_;
};

}  // namespace iwf::lab
