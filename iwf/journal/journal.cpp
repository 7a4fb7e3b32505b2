#include "iwf/journal/journal.hpp"

#include "iwf/journal/searcher.hpp"
#include "iwf/journal/writer.hpp"

namespace iwf::journal {
namespace {

/// With so many commits waiting, it is clear that the disk has hung.
constexpr std::size_t most_commits = 100'000;

}  // namespace

Result<std::unique_ptr<Journal>> Journal::open(Loop& loop, const std::string& folder,
                                               Duration history_limit) try {
  const Retention retention{std::chrono::ceil<Running>(history_limit)};
  auto file = std::make_unique<File>(folder, retention);
  Contents contents = file->load(most_listed);

  std::unique_ptr<Journal> journal(new Journal(loop, retention.age));
  Journal* const self = journal.get();
  self->origin_ = Time::clock::now() - std::clamp<Running>(contents.clock, 0h, 200 * 8766h);
  self->restored_ = contents.states.records();
  self->latest_ = std::move(contents.history);
  self->searcher_ = std::make_unique<Searcher>(file->reading(), [self](Result<HistoryPage> page) {
    self->post([self, page = std::move(page)] {
      const Found done = std::move(self->searches_.front());
      self->searches_.pop_front();
      done(page);
    });
  });
  self->writer_ = std::make_unique<Writer>(
      std::move(file), [self] { return self->running(); },
      [self](std::uint64_t commits, const Health& health) {
        self->post([self, commits, health] {
          self->show(health);
          self->finish(commits);
        });
      });
  return journal;
} catch (const Refusal& refusal) {
  return Error{refusal.what()};
}

Journal::Journal(Loop& loop, Running history_limit) : loop_(loop), history_limit_(history_limit) {}

Journal::~Journal() = default;

Running Journal::running() const {
  return std::chrono::floor<Running>(Time::clock::now() - origin_);
}

void Journal::post(std::function<void()> work) {
  loop_.post([alive = std::weak_ptr(alive_), work = std::move(work)] {
    if (!alive.expired()) work();
  });
}

void Journal::commit(Records records, std::function<void()> done) {
  waiting_.push_back(std::move(done));
  writer_->commit(std::move(records));
  if (waiting_.size() > most_commits) {
    post([this, commits = finished_ + waiting_.size() - most_commits] { finish(commits); });
  }
}

void Journal::finish(std::uint64_t commits) {
  while (finished_ < commits) {
    const auto done = std::move(waiting_.front());
    waiting_.pop_front();
    ++finished_;
    done();
  }
}

void Journal::show(const Health& health) {
  if (!alarms_) return;
  const auto set = [this](const std::string& name, const std::string& text) {
    text.empty() ? alarms_->clear(name) : alarms_->raise(name, text);
  };
  set("journal", health.unwritable);
  set("journal damage", health.damaged);
}

void Journal::publish(const Event& event) {
  auto incident = incident_in(event);
  if (!incident) return;
  latest_.push_back({{wall_time(), std::move(*incident)}, running()});
  writer_->add(latest_.back());
  if (latest_.size() > most_listed) latest_.pop_front();
}

std::vector<PastEvent> Journal::latest() const {
  const Running oldest = running() - history_limit_;
  std::vector<PastEvent> events;
  for (const Entry& entry : latest_) {
    if (entry.running >= oldest) events.push_back(entry.past);
  }
  return events;
}

void Journal::search(const HistoryQuery& query, const Found& done) const {
  if (searches_.size() >= most_searches) {
    return done(Error{"too many searches of the history are waiting for the disk; try again"});
  }
  searches_.push_back(done);
  writer_->flush([searcher = searcher_.get(), query] { searcher->add(query); });
}

}  // namespace iwf::journal
