#pragma once

#include "iwf/journal/folder.hpp"
#include "iwf/journal/inspection.hpp"
#include "iwf/journal/reading.hpp"

namespace iwf::journal {

/// What is wrong with the journal, as the texts of its alarms. Empty is well.
struct Health {
  std::string unwritable;
  std::string damaged;

  bool operator==(const Health&) const = default;
};

/// The journal's file, through every failure. It keeps a copy of the states, from which it writes
/// the file anew when it can. It blocks, and belongs to one thread at a time.
class File : Pinned {
 public:
  /// The longest that a failure or its end goes unseen, if write() is called this often.
  static constexpr Duration check_interval = 1s;

  File(std::string folder, Retention retention, Format format = present_format())
      : folder_(std::move(folder)), retention_(retention), format_(format) {}

  /// Call this first. It throws only Refusal: what cannot be read shows in health().
  Contents load(std::int64_t most_history);
  /// One transaction. The states are taken in any case; false if the history was not stored.
  bool write(const States& changes, const Entries& history, Running now);
  void close(const Entries& history, Running now);
  Health health() const;
  const States& states() const { return states_; }
  /// For another thread. It is open while the file can be written.
  const std::shared_ptr<Reading>& reading() const { return reading_; }

 private:
  void reopen(Running now);
  void replace(Running now);
  void rewrite(Database& database, const Entries& history, Running now);
  void append(const States& changes, const Entries& history, Running now);
  void disconnect();
  void fail(const std::exception& error);

  Folder folder_;
  Retention retention_;
  Format format_;
  States states_;
  /// While this is open, it holds `states_`.
  std::optional<Database> database_;
  std::shared_ptr<Reading> reading_ = std::make_shared<Reading>();
  Folder::Stamp stamp_;
  Depth depth_ = Depth::quick;
  Running trimmed_{};
  std::optional<Running> failed_at_;
  /// The file may hold states that were never taken up.
  bool unread_ = true;
  std::string failure_;
  /// The cause while the damaged file is in place, and then once it is aside.
  std::string damage_;
  std::string past_damage_;
};

}  // namespace iwf::journal
