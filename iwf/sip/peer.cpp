#include "iwf/sip/peer.hpp"

#include <fmt/format.h>

#include "iwf/sip/agent.hpp"
#include "mcptt/text.hpp"

namespace iwf::sip {
namespace {

bool is_usable(const std::shared_ptr<Link>& link) {
  return !link->down();
}

std::string_view word_for(Link::State state) {
  return state == Link::State::up ? "up" : state == Link::State::down ? "down" : "unknown";
}

}  // namespace

Peer::Peer(Agent& agent, const Neighbour& settings)
    : agent_(agent), settings_(settings), refresh_(agent.scheduler()) {
  auto destinations = settings.destinations;
  if (destinations.empty()) destinations.push_back({settings.remote, {settings.remote.host}});
  for (const auto& one : destinations) {
    adopt(entries_.emplace_back(Entry{one.configured}), one.hosts);
  }
  refresh_.start(0s, [this] { refresh(); });
}

void Peer::adopt(Entry& entry, const std::vector<std::string>& hosts) {
  // Those that stay keep their places, since a name server may turn its list at each answer.
  std::erase_if(entry.links, [&](const auto& link) {
    const bool gone = std::count(hosts.begin(), hosts.end(), link->hop().remote.host) == 0;
    if (gone) link->unlist();
    return gone;
  });
  entry.fault = "its name has not resolved yet";
  for (const auto& host : hosts) {
    const Address remote{host, entry.configured.port};
    const auto same = [&](const auto& link) { return link->hop().remote == remote; };
    if (remote.is_wildcard() || std::any_of(entry.links.begin(), entry.links.end(), same)) continue;
    if (const auto hop = agent_.listeners().toward(remote, settings_.transport, settings_)) {
      entry.links.push_back(std::make_shared<Link>(agent_, *this, *hop, true));
    } else {
      entry.fault = hop.error().message;
    }
  }
  links_.clear();
  for (const auto& one : entries_) links_.insert(links_.end(), one.links.begin(), one.links.end());
}

void Peer::look_up(Entry& entry) {
  const Time now = agent_.scheduler().now();
  if (entry.resolving || now < entry.next_look_up) return;
  entry.next_look_up = now + agent_.timers().first_retry;
  if (entry.configured.is_numeric()) {
    if (entry.links.empty()) adopt(entry, {entry.configured.host});
    return;
  }
  entry.resolving = true;
  agent_.resolver().resolve(entry.configured.host, [this, &entry](const auto& hosts) {
    entry.resolving = false;
    // While the name server fails, the addresses that it gave last are the best there are.
    if (hosts) {
      adopt(entry, *hosts);
    } else {
      entry.fault = "its name does not resolve: " + hosts.error().message;
    }
    if (entry.links.empty() && !refresh_.running()) {
      refresh_.start(agent_.timers().longest_retry, [this] { refresh(); });
    }
    update_alarm();
  });
}

void Peer::refresh() {
  for (auto& entry : entries_) {
    if (!entry.links.empty()) continue;
    look_up(entry);
    refresh_.start(agent_.timers().longest_retry, [this] { refresh(); });
  }
  update_alarm();
}

bool Peer::unresolved() const {
  return std::any_of(entries_.begin(), entries_.end(), [](const Entry& entry) {
    return entry.links.empty() && !entry.configured.is_numeric();
  });
}

const std::string& Peer::name_at(const Link& link) const {
  if (!settings_.tls_name.empty()) return settings_.tls_name;
  for (const auto& entry : entries_) {
    for (const auto& one : entry.links) {
      if (one.get() == &link) return entry.configured.host;
    }
  }
  return entries_.front().configured.host;
}

std::shared_ptr<Link> Peer::choose(const Links& tried) const {
  std::shared_ptr<Link> last_resort;
  for (const auto& link : links_) {
    if (std::count(tried.begin(), tried.end(), link) != 0) continue;
    if (!link->down()) return link;
    if (!last_resort) last_resort = link;
  }
  return last_resort;
}

bool Peer::has_other_than(const Link& link) const {
  const auto other = [&](const auto& one) { return one.get() != &link && !one->down(); };
  return (links_.size() > 1 || link.down()) && std::any_of(links_.begin(), links_.end(), other);
}

std::shared_ptr<Link> Peer::nearest(const Address& address) const {
  std::shared_ptr<Link> on_host;
  for (const auto& link : links_) {
    if (link->hop().remote == address) return link;
    if (link->hop().remote.host != address.host) continue;
    if (!on_host || (on_host->down() && !link->down())) on_host = link;
  }
  return on_host ? on_host : choose();
}

std::shared_ptr<Link> Peer::link_to(const url_t& target) {
  const auto host = view(target.url_host);
  // To spell an address anew is slow, and most targets are at a known one.
  const bool known = std::any_of(links_.begin(), links_.end(),
                                 [&](const auto& link) { return link->hop().remote.host == host; });
  const auto ip = known ? std::optional<std::string>(host) : canonical_ip(host);
  if (!ip) return nullptr;
  Transport transport = settings_.transport;
  const bool secure = transport == Transport::tls;
  const auto port = mcptt::text::number<std::uint16_t>(view(target.url_port));
  const Address remote{*ip, port.value_or(secure ? 5061 : 5060)};
  std::array<char, 8> word{};
  url_param(target.url_params, "transport", word.data(), word.size() - 1);
  for (const auto clear : {Transport::udp, Transport::tcp}) {
    if (!secure && mcptt::text::equal_ignoring_case(word.data(), name(clear))) transport = clear;
  }
  for (const auto& link : links_) {
    if (link->hop().remote == remote && link->hop().local.transport == transport) return link;
  }
  // We know what certificate to expect only at the peer's own addresses.
  if (secure || remote.is_wildcard()) return nullptr;

  const auto hop = agent_.listeners().toward(remote, transport, settings_);
  if (!hop) return nullptr;
  auto link = targets_[hop->url].lock();
  if (link) return link;
  std::erase_if(targets_, [](const auto& entry) { return entry.second.expired(); });
  link = std::make_shared<Link>(agent_, *this, *hop, false);
  targets_[hop->url] = link;
  return link;
}

void Peer::on_failure(const Link& link, bool news) {
  if (news) {
    log(Severity::warning, fmt::format("{} is down: {}", link.hop().remote.str(), link.cause()));
    // So that a request does not have to wait out each dead address in turn.
    if (links_.size() > 2) {
      for (const auto& other : links_) {
        if (!other->down()) other->doubt();
      }
    }
  }
  for (auto& entry : entries_) {
    if (entry.links.empty() || !std::all_of(entry.links.begin(), entry.links.end(), is_usable)) {
      look_up(entry);
    }
  }
  update_alarm();
}

void Peer::on_return(const Link& link) {
  log(Severity::info, link.hop().remote.str() + " is up");
  update_alarm();
  for (const auto& other : Links(links_)) {
    if (other->down()) other->cut(408);
  }
}

void Peer::update_alarm() const {
  Alarms* const alarms = agent_.alarms();
  if (!alarms) return;
  const auto alarm = "peer " + settings_.name;
  if (std::any_of(links_.begin(), links_.end(), is_usable)) return alarms->clear(alarm);
  std::vector<PeerView> rows;
  add_rows(rows);
  std::vector<std::string> causes;
  causes.reserve(rows.size());
  for (const auto& row : rows) {
    causes.push_back(fmt::format("{}: {}", row.ip.empty() ? row.address : row.ip, row.cause));
  }
  alarms->raise(alarm, fmt::format("no address is alive ({})", fmt::join(causes, "; ")));
}

void Peer::add_rows(std::vector<PeerView>& rows) const {
  const auto used = choose();
  for (const auto& entry : entries_) {
    const PeerView common{
        settings_.name, entry.configured.str(), "", name(settings_.transport), "down", false,
        entry.fault};
    if (entry.links.empty()) rows.push_back(common);
    for (const auto& link : entry.links) {
      PeerView& row = rows.emplace_back(common);
      row.ip = link->hop().remote.str();
      row.state = word_for(link->state());
      row.in_use = link == used;
      row.cause = link->cause();
    }
  }
}

void Peer::log(Severity severity, const std::string& text) const {
  agent_.events().publish({severity, "link", fmt::format("peer {}: {}", settings_.name, text)});
}

}  // namespace iwf::sip
