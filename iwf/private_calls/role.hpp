#pragma once

#include "iwf/private_calls/line.hpp"

namespace iwf::private_calls {

/// Whether an INVITE or MESSAGE is between two users, and concerns no group.
bool is_private(const signalling::Request& request, const Services& services);

/// All the private lines. Each is made when it is needed, and goes when it holds nothing.
class Role final : Line::Host {
 public:
  explicit Role(const Services& services);

  /// Null if there is none at present.
  Line* find(radio::Channel channel);
  /// The line that a radio has dialled, or why there can be none.
  Result<Line*> dial(radio::Channel channel);
  /// With `controls`, the request is for the controlling function.
  void on_request(std::unique_ptr<signalling::Incoming> incoming, bool controls);
  void on_link(AdapterId adapter, bool up);
  /// The lines in use that have this radio's number or MCPTT ID at either end.
  std::vector<Line*> lines_of(const std::string& user);
  std::vector<const Line*> lines() const;
  /// They have changed in place. A line keeps the rights that it began with.
  void follow_settings() { numbers_.follow_settings(); }
  std::optional<Error> restore(const GroupRecord& record);
  void shut_down();
  std::vector<CallView> view() const;

 private:
  struct Entry {
    GroupSettings settings;
    std::optional<Line> line;
  };

  // role.cpp: the lines.
  Line* open(AdapterId adapter, RadioId radio, const Party& user,
             std::optional<RadioId> wanted = std::nullopt);
  std::vector<Line*> others_of(const Line& line);
  bool make_room(const Line& line, Priority priority) override;
  void turn_to(const Line& line) override;
  void note_lull(const Line& line) override;
  void sweep();

  // role_sip.cpp: whose line a request is for.
  Result<Party, signalling::Response> caller_of(const signalling::Incoming& incoming) const;
  Result<Line*, signalling::Response> line_for(const McpttId& callee, const Party& caller,
                                               bool needs_link);

  const Services& services_;
  Numbers numbers_;
  std::vector<bool> links_up_;
  std::map<radio::Channel, Entry> lines_;
  /// By the user, and then the radio's ID.
  std::multimap<std::pair<McpttId, McpttId>, Line*> by_ids_;
  std::set<radio::Channel> lulled_;
  Timer sweep_;
};

}  // namespace iwf::private_calls
