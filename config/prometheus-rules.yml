# Alert rules for iwfd, for a job named "iwfd" that is scraped every 5 s. See docs/monitoring.md.
#
# "critical" means that a call for help has not got through, or that the next one may not.
# The thresholds of time and loss are starting points: set them to what your network achieves.
groups:
  - name: iwf-calls-for-help
    interval: 5s
    rules:
      - alert: IwfDown
        expr: up{job="iwfd"} == 0
        for: 15s
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} does not answer, or refuses the scrape"
          action: See the target's error in Prometheus, and run iwfctl status there.

      - alert: IwfNotScraped
        expr: absent(up{job="iwfd"})
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: Prometheus has no target in the job iwfd
          action: Add the gateway to scrape_configs, or put your job's name in these rules.

      - alert: IwfCallForHelpUndelivered
        expr: sum without (kind) (iwf_calls_for_help_undelivered) > 0
        for: 5s
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }}: a call for help from the {{ $labels.from }} side is not getting through"
          action: Run iwfctl alerts, and tell the dispatchers by other means.

      - alert: IwfCallForHelpRefused
        expr: >
          sum without (request, priority, outcome) (
            increase(iwf_radio_requests_total{outcome="refused", request="alert"}[5m])
            or increase(iwf_radio_requests_total{outcome="refused", request="ptt", priority!="normal"}[5m])
          ) > 0
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }}: a radio's call for help was refused, and is not tried again"
          action: Find the radio with iwfctl history --since 1h, and tell the dispatchers.

      # Also a stored call for help whose group has left the configuration, which no other figure counts.
      - alert: IwfCallForHelpAlarm
        expr: sum without (kind) (iwf_alarms{kind=~"group|private_line"}) > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }}: a group or private line has a call for help that it cannot deliver"
          action: Run iwfctl alarms.

      - alert: IwfAdapterDown
        expr: iwf_adapter_up == 0
        for: 15s
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }}: adapter {{ $labels.adapter }} has no link to its radios"
          action: Run iwfctl adapters.

      - alert: IwfPeerDown
        expr: iwf_peer_up == 0
        for: 15s
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }}: no address of peer {{ $labels.peer }} is alive"
          action: Run iwfctl peers.

      - alert: IwfNotAffiliated
        expr: iwf_groups{affiliation="not-affiliated"} > 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }}: alerts may not reach the radios of {{ $value }} groups"
          action: Run iwfctl groups, and read the log's lines of kind affiliation.

      - alert: IwfJournalFault
        expr: iwf_alarms{kind=~"journal.*"} > 0
        for: 15s
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }}: calls for help may not survive a crash ({{ $labels.kind }})"
          action: Run iwfctl alarms, and check the disk of state_dir.

  - name: iwf-service
    interval: 30s
    rules:
      - alert: IwfCallForHelpStanding
        expr: sum without (kind, from) (iwf_calls_for_help) > 0
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has not been without a call for help for an hour"
          action: Run iwfctl alerts, and ask the dispatchers whether one was left uncancelled.

      - alert: IwfPeerAddressDown
        expr: iwf_peer_addresses{state="down"} > 0 and ignoring (state) iwf_peer_up == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }}: peer {{ $labels.peer }} has lost an address"
          action: Run iwfctl peers.

      - alert: IwfOverloaded
        expr: max_over_time(iwf_alarms{kind="overload"}[5m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has refused ordinary work"
          action: The alarm's cause is in iwfctl history --since 1h.

      - alert: IwfOutOfMediaPorts
        expr: increase(iwf_media_calls_without_ports_total[5m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }}: a call found no free media ports"
          action: Widen ports under [media].

      - alert: IwfFewDescriptorsLeft
        expr: process_open_fds{job="iwfd"} / process_max_fds > 0.8
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} uses {{ $value | humanizePercentage }} of its file descriptors"
          action: Raise LimitNOFILE, or the hard limit of ulimit -n.

      - alert: IwfSlowAccess
        expr: histogram_quantile(0.95, rate(iwf_access_time_seconds_bucket[10m])) > 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }}: one talker in 20 waits over 1 s ({{ $labels.direction }})"
          action: Follow a key-up with iwfctl trace, and see which step is slow.

      # The median, since the slowest frames are those held behind a slow access.
      - alert: IwfSpeechDelayed
        expr: histogram_quantile(0.5, rate(iwf_added_delay_seconds_bucket[10m])) > 0.5
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} keeps most speech for over 500 ms ({{ $labels.direction }})"
          action: Look at the access time first, since speech is held for that long.

      # A packet may hold several frames, so this is the share of frames only at one to a packet.
      - alert: IwfSpeechLost
        expr: >
          increase(iwf_media_frames_lost_total[10m]) > 50
          and rate(iwf_media_frames_lost_total[10m]) > 0.03 * rate(iwf_media_packets_in_total[10m])
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }}: the network loses speech from MCPTT, or brings it too late"
          action: Check the path to the peer, and that it honours the DSCP.

      - alert: IwfInternalError
        expr: increase(iwf_internal_errors_total[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} met an error in its own code"
          action: Report the log's lines of kind fault.

      - alert: IwfRestarted
        expr: changes(process_start_time_seconds{job="iwfd"}[15m]) > 0
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has restarted"
          action: If nobody meant that, read the end of the last daemon's log.

      - alert: IwfLeftDraining
        expr: iwf_draining == 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} has started no ordinary call for 15 minutes"
          action: Run iwfctl drain --off.

      - alert: IwfChangesNotApplied
        expr: iwf_restart_needed + iwf_changes_waiting > 0
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.instance }} does not run all of its configuration file"
          action: Run iwfctl status.
