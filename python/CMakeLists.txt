find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core NB_SUPPRESS_WARNINGS bindings.cpp)
target_link_libraries(_core PRIVATE coevo_commands coevo coevo_engine)
# DT_RPATH, unlike DT_RUNPATH, also serves the libraries that the carried ones need.
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL LINKER:--disable-new-dtags)
set_target_properties(_core PROPERTIES INSTALL_RPATH $ORIGIN/libs LIBRARY_OUTPUT_DIRECTORY coevo)

if(SKBUILD)
  install(TARGETS _core LIBRARY DESTINATION coevo)
  install(CODE "set(module \"$<TARGET_FILE:_core>\")")
  install(SCRIPT ${PROJECT_SOURCE_DIR}/cmake/CarryLibraries.cmake)
  return()
endif()

# With this folder of the build on PYTHONPATH, the package can be imported without installing it.
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} coevo/*.py)
file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/coevo)
foreach(module IN LISTS modules)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${module} ${CMAKE_CURRENT_BINARY_DIR}/${module} SYMBOLIC)
endforeach()
