# cmake --install, find_package(coevo) and the Debian package.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# The installed library is shared, so that a program that uses it needs none of the headers that coevo does.
add_library(coevo_shared SHARED)
target_link_libraries(coevo_shared PRIVATE coevo_cpu coevo_host coevo_gpu)
target_link_options(coevo_shared PRIVATE LINKER:--exclude-libs,ALL LINKER:-Bsymbolic-functions)
target_include_directories(coevo_shared INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(coevo_shared INTERFACE cxx_std_20)
# Options grows from release to release, so programs are compiled again for each.
set_target_properties(coevo_shared PROPERTIES OUTPUT_NAME coevo EXPORT_NAME coevo LINKER_LANGUAGE CXX
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
set_target_properties(coevo_shared coevo_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/coevo)
install(TARGETS coevo_program)
install(TARGETS coevo_shared EXPORT coevo)
install(FILES include/coevo/coevo.hpp include/coevo/error.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/coevo)
install(DIRECTORY include/coevo/api DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/coevo)
install(EXPORT coevo NAMESPACE coevo:: FILE coevoConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(coevoConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/coevoConfigVersion.cmake DESTINATION ${package_folder})
install(FILES README.md CITATION.cff TYPE DOC)
if(NOT CMAKE_CROSSCOMPILING)
  set(completion ${PROJECT_BINARY_DIR}/completion)
  install(CODE "
    execute_process(COMMAND \"$<TARGET_FILE:coevo_program>\" completion bash OUTPUT_FILE \"${completion}.bash\"
      COMMAND_ERROR_IS_FATAL ANY)
    execute_process(COMMAND \"$<TARGET_FILE:coevo_program>\" completion zsh OUTPUT_FILE \"${completion}.zsh\"
      COMMAND_ERROR_IS_FATAL ANY)")
  install(FILES ${completion}.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME coevo)
  # Debian's zsh looks in the first folder under /usr, and every zsh in the second under /usr/local.
  foreach(folder vendor-completions site-functions)
    install(FILES ${completion}.zsh DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/${folder} RENAME _coevo)
  endforeach()
endif()
install(DIRECTORY docs examples models studies TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The coevo project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuplot-nox | gnuplot")
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
include(CPack)
