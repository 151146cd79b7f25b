# scripts/install-packages has the Debian package of each.
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_package(CLI11 CONFIG REQUIRED)
find_package(Eigen3 CONFIG REQUIRED)
find_package(fmt CONFIG REQUIRED)
find_package(hwy 1.0 CONFIG REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)
find_package(tomlplusplus CONFIG REQUIRED)

# For libraries whose CMake package is missing on some systems, or asks for MPI and PETSc.
function(coevo_find_library target header library)
  find_path(${target}_INCLUDE ${header} REQUIRED)
  find_library(${target}_LIBRARY ${library} REQUIRED)
  add_library(${target} UNKNOWN IMPORTED GLOBAL)
  set_target_properties(${target} PROPERTIES
    IMPORTED_LOCATION ${${target}_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${${target}_INCLUDE})
endfunction()

coevo_find_library(muparser muParser.h muparser)
coevo_find_library(cvode cvode/cvode.h sundials_cvode)
find_library(SUNDIALS_CORE_LIBRARY sundials_core)  # split off in SUNDIALS 7
if(SUNDIALS_CORE_LIBRARY)
  target_link_libraries(cvode INTERFACE ${SUNDIALS_CORE_LIBRARY})
  # From then on, a SUNDIALS that was built with MPI includes mpi.h even for serial use.
  file(STRINGS ${cvode_INCLUDE}/sundials/sundials_config.h with_mpi REGEX "^#define SUNDIALS_MPI_ENABLED 1")
  if(with_mpi)
    find_package(MPI REQUIRED COMPONENTS CXX)
    target_link_libraries(cvode INTERFACE MPI::MPI_CXX)
  endif()
endif()
