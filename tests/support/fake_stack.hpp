#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "iwf/role/media_plane.hpp"
#include "iwf/signalling/stack.hpp"

/// A SIP stack with no network: the test is the peer.
namespace iwf::test {

struct FakeDialog {
  std::string call_id;
  /// Expires when the gateway forgets the dialog.
  std::weak_ptr<signalling::RequestHandler> handler;
};

/// A request that the gateway sent.
struct Sent : signalling::Request {
  signalling::Route route;
  std::shared_ptr<FakeDialog> dialog;
  bool starts_dialog = false;
  bool cancelled = false;
  bool acknowledged = false;
  bool finished = false;
  std::weak_ptr<signalling::ResponseHandler> handler;

  /// Empty if there is none.
  mcptt::Info info() const { return body.info.value_or(mcptt::Info{}); }
  bool open() const { return !finished && !handler.expired(); }
  void reply(const signalling::Response& response);
};

/// A request that the gateway was given.
struct Given {
  std::vector<signalling::Response> responses;
  std::shared_ptr<FakeDialog> dialog;
  std::weak_ptr<signalling::Incoming::Sequel> sequel;

  /// Of the last response; 0 if there is none.
  int status() const { return responses.empty() ? 0 : responses.back().status; }
  const signalling::Response& last() const { return responses.at(responses.size() - 1); }
  mcptt::Info info() const { return last().body.info.value_or(mcptt::Info{}); }

  void ack(const mcptt::Body& body = {}) const;
  void never_ack() const;
  void prack() const;
  void cancel();
};

class FakeStack final : public signalling::Stack {
 public:
  /// Oldest first. Tests take out what they have seen.
  std::deque<std::shared_ptr<Sent>> sent;

  std::shared_ptr<Given> give(const signalling::Request& request, const Uri& target,
                              PeerId sender = {});
  std::shared_ptr<Given> give(const signalling::Request& request,
                              const std::shared_ptr<FakeDialog>& dialog);

  Duration busy = {};
  Duration busy_for() const override { return busy; }
  void on_request(signalling::RequestHandler handler) override { handler_ = std::move(handler); }
  std::unique_ptr<signalling::Outgoing> send(const signalling::Route& route,
                                             const signalling::Request& request,
                                             signalling::ResponseHandler handler) override;
  std::unique_ptr<signalling::Leg> open_dialog(const signalling::Route& route,
                                               signalling::RequestHandler handler) override;

  std::string new_call_id() { return "call-" + std::to_string(++calls_); }

 private:
  signalling::RequestHandler handler_;
  unsigned calls_ = 0;
};

class FakePorts final : public MediaPlane {
 public:
  std::size_t capacity = 10'000;
  std::size_t in_use = 0;

  Result<std::unique_ptr<signalling::MediaEnd>> open(const signalling::MediaUse& use) override;
  void cue(radio::Channel /*channel*/, Cue /*cue*/) override {}
  std::vector<Count> counts() const override { return {}; }
};

}  // namespace iwf::test
