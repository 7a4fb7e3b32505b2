iwf_library(settings
  SOURCES cells.cpp columns.cpp csv.cpp decode.cpp directory.cpp document.cpp fleet.cpp gateway.cpp
          layout.cpp list.cpp load.cpp
          local_groups.cpp names.cpp outlets.cpp outline.cpp private_calls.cpp problems.cpp profiles.cpp
          section.cpp values.cpp
  USES iwf_base
  HIDES tomlplusplus::tomlplusplus)
