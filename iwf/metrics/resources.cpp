#include "iwf/metrics/resources.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <ctime>
#include <filesystem>
#include <fstream>

#include "iwf/metrics/page.hpp"

namespace iwf::metrics {
namespace {

std::optional<std::size_t> count_open_descriptors() {
  std::error_code error;
  std::size_t count = 0;
  for (std::filesystem::directory_iterator entry("/proc/self/fd", error), end;
       !error && entry != end; entry.increment(error)) {
    ++count;
  }
  if (error || count == 0) return std::nullopt;
  // One of them is the listing's own.
  return count - 1;
}

}  // namespace

void write_resources(Page& page) {
  if (timespec used{}; clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used) == 0) {
    page.counter("process_cpu_seconds_total", "Processor time that all threads have used");
    page.add(in_seconds(1s * used.tv_sec + 1ns * used.tv_nsec));
  }
  std::int64_t mapped = 0;
  std::int64_t resident = 0;
  if (std::ifstream("/proc/self/statm") >> mapped >> resident) {
    page.gauge("process_virtual_memory_bytes", "Address space that is mapped");
    page.add(mapped * sysconf(_SC_PAGESIZE));
    page.gauge("process_resident_memory_bytes", "Memory that is in RAM");
    page.add(resident * sysconf(_SC_PAGESIZE));
  }
  if (const auto open = count_open_descriptors()) {
    page.gauge("process_open_fds", "File descriptors in use");
    page.add(*open);
  }
  if (rlimit limit{}; getrlimit(RLIMIT_NOFILE, &limit) == 0) {
    page.gauge("process_max_fds", "How many file descriptors may be in use");
    page.add(limit.rlim_cur);
  }
}

}  // namespace iwf::metrics
