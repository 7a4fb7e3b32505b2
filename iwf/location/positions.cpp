#include "iwf/location/positions.hpp"

namespace iwf::location {

Positions::Key Positions::key_of(AdapterId adapter, RadioId radio) const {
  return {services_.settings.adapter(adapter).domain, radio};
}

void Positions::note(const radio::PositionReport& report) {
  // The next unidentified radio may be anybody, anywhere.
  if (report.radio == RadioId::unidentified) return;
  const auto [entry, fresh] = index_.try_emplace(key_of(report.adapter, report.radio));
  if (!fresh) fixes_.erase(entry->second);
  entry->second = fixes_.insert(fixes_.end(), {report.adapter, report.radio, report.position,
                                               services_.scheduler.now(), wall_time()});
  if (fixes_.size() <= most) return;
  index_.erase(key_of(fixes_.front().adapter, fixes_.front().radio));
  fixes_.pop_front();
}

const Positions::Fix* Positions::usable(const Key& key) const {
  const auto found = index_.find(key);
  if (found == index_.end()) return nullptr;
  const Fix& fix = *found->second;
  const Duration limit = services_.settings.timers.position_limit;
  return limit == timer_off || services_.scheduler.now() - fix.heard <= limit ? &fix : nullptr;
}

std::vector<PositionView> Positions::view() const {
  std::vector<PositionView> rows;
  rows.reserve(index_.size());
  for (const auto& [key, fix] : index_) {
    rows.push_back({fix->radio, services_.settings.adapter(fix->adapter).name,
                    services_.directory.id_of(fix->adapter, fix->radio).value_or(McpttId()),
                    fix->position, services_.scheduler.now() - fix->heard});
  }
  return rows;
}

}  // namespace iwf::location
