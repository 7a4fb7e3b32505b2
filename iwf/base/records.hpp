#pragma once

#include <functional>
#include <vector>

#include "iwf/base/radio.hpp"

/// What outlives the daemon.
namespace iwf {

/// For people only. No timer depends on it.
using WallTime = std::chrono::time_point<std::chrono::system_clock, std::chrono::milliseconds>;

inline WallTime wall_time() {
  return std::chrono::floor<std::chrono::milliseconds>(std::chrono::system_clock::now());
}

struct AlertRecord {
  McpttId user;
  std::optional<Position> position;
  WallTime since;
  /// In a group homed here: the location body as it came, and the user's organisation.
  std::string location;
  std::string organisation;

  bool operator==(const AlertRecord&) const = default;
};

/// A radio's confirmed states on one talkgroup.
struct RadioRecord {
  RadioId radio{};
  bool in_emergency = false;
  bool alert = false;
  bool emergency_call = false;
  bool peril_call = false;

  bool operator==(const RadioRecord&) const = default;
};

/// A radio's call for help, or its cancel, that has no answer yet.
struct RequestRecord {
  RadioId radio{};
  radio::Action action = radio::Action::alert;
  Priority priority = Priority::normal;
  bool alert = false;
  std::optional<Position> position;

  bool operator==(const RequestRecord&) const = default;
};

/// The two ends of a private line.
struct LineRecord {
  std::string adapter;
  RadioId radio{};
  /// The user's number on the air, which may be a lent one.
  RadioId target{};
  McpttId user;
  /// The name of the user's peer.
  std::string peer;

  bool operator==(const LineRecord&) const = default;
};

/// The state of a group, or of a private line.
struct GroupRecord {
  GroupId id;
  bool emergency = false;
  bool peril = false;
  /// Of the present emergency or peril.
  WallTime since;
  McpttId raised_by;
  std::vector<McpttId> initiators;
  std::vector<AlertRecord> alerts;
  std::vector<RadioRecord> radios;
  /// In order of arrival.
  std::vector<RequestRecord> undelivered;

  /// In a group homed here, some member has yet to be told something. That may be one of the ends.
  bool untold = false;
  bool emergency_ended = false;
  bool peril_ended = false;
  std::vector<McpttId> alerts_ended;

  /// Only in the record of a private line that has something to keep. `id` is then a mere key.
  std::optional<LineRecord> line;

  bool operator==(const GroupRecord&) const = default;
  /// There is nothing to keep.
  bool blank() const { return *this == GroupRecord{id}; }
};

/// A member of a group homed here has affiliated or left, whatever the configuration says.
struct AffiliationRecord {
  GroupId group;
  McpttId user;
  bool affiliated = false;

  bool operator==(const AffiliationRecord&) const = default;
};

/// Each one takes the place of the stored one with the same IDs.
struct Records {
  std::vector<GroupRecord> groups;
  std::vector<AffiliationRecord> affiliations;
};

class Store : Pinned {
 public:
  virtual ~Store() = default;
  /// Never waits. `done` is called later on the caller's thread, in order, once the records are on
  /// the disk or it is clear that they cannot be put there.
  virtual void commit(Records records, std::function<void()> done) = 0;
};

}  // namespace iwf
