#pragma once

#include "iwf/location/tracker.hpp"

namespace iwf::location {

/// Answers location requests as a radio's MCPTT client would (TS 24.379 13.3.3).
class Responder : Pinned {
 public:
  /// Of the reports that one peer has yet to answer.
  static constexpr std::size_t most_reports = 1000;

  Responder(const Services& services, const Tracker& tracker)
      : services_(services), tracker_(tracker) {}

  /// A MESSAGE whose location body is a Request.
  void on_request(signalling::Incoming& incoming);

 private:
  std::optional<std::pair<AdapterId, RadioId>> radio_of(const McpttId& id) const;
  mcptt::Location report_of(const McpttId& id, const std::string& request_id) const;
  void send(const signalling::Route& route, const signalling::Request& report, const Event& event);

  const Services& services_;
  const Tracker& tracker_;
  std::map<PeerId, std::list<std::unique_ptr<signalling::Outgoing>>> reports_;
};

}  // namespace iwf::location
