#include "iwf/metrics/collector.hpp"

#include "iwf/metrics/page.hpp"
#include "iwf/metrics/resources.hpp"
#include "iwf/metrics/snapshot.hpp"

namespace iwf::metrics {

void Collector::publish(const Event& event) {
  tally_.count(event);
}

std::function<std::string()> Collector::sample(const status::Sources& sources) const {
  return
      [snapshot = std::make_shared<const Snapshot>(sources), tally = tally_, started = started_] {
        Page page;
        snapshot->write(page);
        tally.write(page);
        page.gauge("iwf_build_info", "Always 1, with the version as its label");
        page.add(1, {{"version", IWF_VERSION}});
        page.gauge("process_start_time_seconds", "When the daemon started, in Unix time");
        page.add(in_seconds(started.time_since_epoch()));
        write_resources(page);
        return page.text();
      };
}

}  // namespace iwf::metrics
