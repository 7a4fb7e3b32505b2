#pragma once

#include <set>

#include "iwf/base/records.hpp"
#include "iwf/journal/sqlite.hpp"

/// The records as rows.
namespace iwf::journal {

/// The latest record of each group, private line and member.
struct States {
  std::map<GroupId, GroupRecord> groups;
  std::map<std::pair<GroupId, McpttId>, bool> affiliations;

  /// Keeps the blank records, as a set of changes must.
  void add(Records newer);
  /// A blank record leaves nothing behind.
  void apply(const States& changes);
  Records records() const;
  bool empty() const { return groups.empty() && affiliations.empty(); }
};

/// What waits to be written. Lines come and go without bound, so one that has gone before the file
/// heard of it is forgotten, however long the disk hangs.
class Changes {
 public:
  explicit Changes(const States& stored);

  void add(Records newer);
  States take();

 private:
  States waiting_;
  /// The records that were not blank when they were last taken.
  std::set<GroupId> stored_;
};

/// Writes only the rows in which `changes` differ from `stored`.
void write_states(Database& database, const States& stored, const States& changes);
void erase_states(Database& database);

/// Reads all that can be read. If that is not everything, `damage` says why.
States read_states(Database& database, std::string& damage);

}  // namespace iwf::journal
