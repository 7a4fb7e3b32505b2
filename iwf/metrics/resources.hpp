#pragma once

namespace iwf::metrics {

class Page;

/// The process's use of CPU, memory and descriptors, under the names that all exporters give them.
/// A figure that cannot be read is left out.
void write_resources(Page& page);

}  // namespace iwf::metrics
