# Hosts of the installed package. `run` installs it, builds them and calls ctest.
cmake_minimum_required(VERSION 3.22...4.0)
project(paralift_tests LANGUAGES C CXX)
enable_testing()

find_package(paralift 0.1 REQUIRED)
find_package(Threads REQUIRED)

set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
# Warnings in paralift's headers count too.
set(CMAKE_NO_SYSTEM_FROM_IMPORTED ON)
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror)
cmake_path(GET PROJECT_SOURCE_DIR PARENT_PATH root)

# host(NAME SOURCE LIBRARY...) builds a program, which ctest runs in a folder that has `examples`.
# It prints only on failure, and the library never does.
file(CREATE_LINK "${root}/examples" "${PROJECT_BINARY_DIR}/examples" SYMBOLIC)
function(host name source)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ${ARGN})
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES TIMEOUT 120 FAIL_REGULAR_EXPRESSION ".")
endfunction()

add_library(sanitizers INTERFACE)
target_compile_options(sanitizers INTERFACE -fsanitize=address,undefined -fno-sanitize-recover=all)
target_link_options(sanitizers INTERFACE -fsanitize=address,undefined)

host(main_job_shared main_job.c paralift::shared)
host(main_job_static main_job.c paralift::static)
host(panic_shared panic.c paralift::shared)
host(panic_static panic.c paralift::static)
host(wrapper_sanitized wrapper.cpp paralift::paralift Threads::Threads sanitizers)
host(own_solver own_solver.cpp paralift::static)

find_path(GMP_INCLUDE gmp.h REQUIRED)
find_library(GMP_SHARED gmp REQUIRED)
find_library(GMP_STATIC libgmp.a REQUIRED)
foreach(kind shared static)
  foreach(gmp SHARED STATIC)
    string(TOLOWER "${kind}_beside_${gmp}_gmp" name)
    host(${name} own_gmp.c paralift::${kind} "${GMP_${gmp}}")
    target_include_directories(${name} SYSTEM PRIVATE "${GMP_INCLUDE}")
  endforeach()
endforeach()

host(own_loop own_loop.cpp paralift::shared "${GMP_SHARED}" sanitizers)
target_include_directories(own_loop SYSTEM PRIVATE "${GMP_INCLUDE}")

# The example needs only MPI's C interface. Its ranks talk through shared memory.
set(MPI_CXX_SKIP_MPICXX ON)
if(DEFINED ENV{CI})
  find_package(MPI REQUIRED COMPONENTS CXX)
else()
  find_package(MPI COMPONENTS CXX)
endif()
if(MPI_FOUND)
  add_executable(mpi_host "${root}/examples/mpi.cpp")
  target_link_libraries(mpi_host PRIVATE paralift::shared MPI::MPI_CXX)
  add_test(NAME mpi COMMAND python3 "${PROJECT_SOURCE_DIR}/mpi.py" "${MPIEXEC_EXECUTABLE}"
                            $<TARGET_FILE:mpi_host>)
  set_tests_properties(mpi PROPERTIES TIMEOUT 120)
endif()

include(manual.cmake)
manual_examples(c-api c)
manual_examples(cpp cpp)
manual_examples(estimator cpp)
