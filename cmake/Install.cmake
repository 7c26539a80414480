# The installed package. Every path in it is relative, so the prefix can be moved.

include(CMakePackageConfigHelpers)
set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/paralift")

install(TARGETS paralift paralift_shared paralift_static EXPORT paralift)
install(FILES include/paralift.h include/paralift.hpp include/paralift_gmp.hpp TYPE INCLUDE)
install(FILES LICENSE-APACHE LICENSE-MIT DESTINATION "${CMAKE_INSTALL_DATADIR}/licenses/paralift")

install(EXPORT paralift NAMESPACE paralift:: FILE paralift-targets.cmake
  DESTINATION "${package_folder}")
write_basic_package_version_file(paralift-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/paralift-config.cmake "${PROJECT_BINARY_DIR}/paralift-config-version.cmake"
  DESTINATION "${package_folder}")

file(RELATIVE_PATH libdir_to_includedir
  "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(TRANSFORM system_libraries PREPEND -l OUTPUT_VARIABLE private_libraries)
list(JOIN private_libraries " " private_libraries)
configure_file(cmake/paralift.pc.in paralift.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/paralift.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
