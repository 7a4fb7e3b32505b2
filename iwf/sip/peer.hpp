#pragma once

#include "iwf/base/overview.hpp"
#include "iwf/sip/link.hpp"

namespace iwf::sip {

/// A peer's addresses: which there are at present, and which to use.
class Peer : Pinned {
 public:
  using Links = std::vector<std::shared_ptr<Link>>;

  Peer(Agent& agent, const Neighbour& settings);

  const Neighbour& settings() const { return settings_; }
  /// In order of preference.
  const Links& links() const { return links_; }
  /// One of its names has given no address yet.
  bool unresolved() const;
  /// What its certificate must say at this address.
  const std::string& name_at(const Link& link) const;

  /// The first that is not down, else the first. Null if every one has been `tried`.
  std::shared_ptr<Link> choose(const Links& tried = {}) const;
  /// It has several addresses, and one besides this is not known to be down.
  bool has_other_than(const Link& link) const;
  /// The link with this address, else one on its host, else the one in use. Null if there is none.
  std::shared_ptr<Link> nearest(const Address& address) const;
  /// For a dialog's first route or remote target. Null unless we can send there without DNS, and
  /// as safely as to the peer itself.
  std::shared_ptr<Link> link_to(const url_t& target);

  void on_failure(const Link& link, bool news);
  void on_return(const Link& link);
  void update_alarm() const;
  void add_rows(std::vector<PeerView>& rows) const;

 private:
  struct Entry {
    Address configured;
    Links links;
    /// Why it has no links.
    std::string fault;
    bool resolving = false;
    Time next_look_up{};
  };

  void adopt(Entry& entry, const std::vector<std::string>& hosts);
  void look_up(Entry& entry);
  void refresh();
  void log(Severity severity, const std::string& text) const;

  Agent& agent_;
  const Neighbour& settings_;
  std::vector<Entry> entries_;
  Links links_;
  /// Targets of dialogs that are none of its addresses, by URL.
  std::map<std::string, std::weak_ptr<Link>> targets_;
  Timer refresh_;
};

}  // namespace iwf::sip
