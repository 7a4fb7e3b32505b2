#pragma once

#include "iwf/base/alarms.hpp"
#include "iwf/base/history.hpp"
#include "iwf/journal/history.hpp"
#include "iwf/loop/loop.hpp"

namespace iwf::journal {

class Searcher;
class Writer;
struct Health;

/// The states and the history of incidents, in SQLite. It belongs to the loop's thread, which it
/// never makes wait for the disk once it is open.
class Journal final : public Store, public Events, public History {
 public:
  static constexpr std::size_t most_listed = 200;
  /// A hung disk must not tie up every client of the status socket.
  static constexpr std::size_t most_searches = 8;

  /// Fails only if another daemon has the folder or the format is newer. Any other trouble is an
  /// alarm, since calls for help must pass without a disk.
  static Result<std::unique_ptr<Journal>> open(Loop& loop, const std::string& folder,
                                               Duration history_limit);
  ~Journal() override;

  /// What was stored at the start. It is handed over once.
  Records take_restored() { return std::exchange(restored_, {}); }
  /// The board must last as long as the loop runs.
  void report_to(Alarms& alarms) { alarms_ = &alarms; }

  void commit(Records records, std::function<void()> done) override;
  /// Keeps the event if it belongs to an incident.
  void publish(const Event& event) override;
  std::vector<PastEvent> latest() const override;
  /// It finds all that was published before it.
  void search(const HistoryQuery& query, const Found& done) const override;

 private:
  Journal(Loop& loop, Running history_limit);

  Running running() const;
  void post(std::function<void()> work);
  void show(const Health& health);
  void finish(std::uint64_t commits);

  Loop& loop_;
  Running history_limit_;
  /// When the running time was zero, had there been no pause.
  Time origin_;
  Records restored_;
  Entries latest_;
  Alarms* alarms_ = nullptr;
  std::deque<std::function<void()>> waiting_;
  std::uint64_t finished_ = 0;
  std::shared_ptr<bool> alive_ = std::make_shared<bool>();
  /// The searches end in this order.
  mutable std::deque<Found> searches_;
  /// The writer hands it work, and so ends first.
  std::unique_ptr<Searcher> searcher_;
  std::unique_ptr<Writer> writer_;
};

}  // namespace iwf::journal
