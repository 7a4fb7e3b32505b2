iwf_library(controlling
  SOURCES authorisation.cpp decision.cpp doubts.cpp group.cpp group_broadcast.cpp group_call.cpp
          group_members.cpp group_memory.cpp group_operator.cpp
          group_radios.cpp group_sip.cpp
          member.cpp member_requests.cpp news.cpp role.cpp
  USES iwf_role iwf_participating)
