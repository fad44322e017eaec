# A current compiler and current libraries from conda-forge. See docs/install.md.
name: blockfit
channels:
  - conda-forge
  - nodefaults
dependencies:
  - cxx-compiler
  - cmake >=3.25
  - ninja
  - pkg-config
  # The core and the command line
  - cli11
  - eigen
  - expat
  - fmt
  - icu
  - libabseil
  - libboost-devel
  - libhwy
  - libzip
  - muparser
  - nlohmann_json
  - tbb-devel
  - uchardet
  - udunits2
  # The window
  - qt6-main
  # The tests
  - numpy
  - python >=3.11
  - scipy
