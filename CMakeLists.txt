# Builds the library with cargo, and offers it as paralift::shared, paralift::static and
# paralift::paralift: installed, or through add_subdirectory and FetchContent.
cmake_minimum_required(VERSION 3.22...4.0)

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(paralift VERSION ${version} LANGUAGES C
  DESCRIPTION "Sound verification of parametric Markov models")

set(PARALIFT_CARGO_PROFILE release CACHE STRING "The cargo profile, such as release or dev")
set(PARALIFT_CARGO_FEATURES "" CACHE STRING "Cargo features, such as gmp")
set(PARALIFT_CARGO_TARGET "" CACHE STRING "The Rust target triple, to cross-compile")
set(PARALIFT_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
set(PARALIFT_CARGO_FLAGS "" CACHE STRING "A list of more arguments for cargo, such as --offline")
option(PARALIFT_INSTALL "Install paralift with the project that contains it" ON)

include(GNUInstallDirs)
include(cmake/Cargo.cmake)
include(cmake/Libraries.cmake)
if(PARALIFT_INSTALL)
  include(cmake/Install.cmake)
endif()
