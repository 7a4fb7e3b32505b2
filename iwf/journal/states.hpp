#pragma once

#include "iwf/base/records.hpp"
#include "iwf/journal/sqlite.hpp"

/// The records as rows.
namespace iwf::journal {

/// The latest record of each group and member, so the configuration bounds its size.
struct States {
  std::map<GroupId, GroupRecord> groups;
  std::map<std::pair<GroupId, McpttId>, bool> affiliations;

  void add(Records newer);
  Records records() const;
  bool empty() const { return groups.empty() && affiliations.empty(); }
};

/// Writes only the rows in which `changes` differ from `stored`.
void write_states(Database& database, const States& stored, const States& changes);
void erase_states(Database& database);

/// Reads all that can be read. If that is not everything, `damage` says why.
States read_states(Database& database, std::string& damage);

}  // namespace iwf::journal
