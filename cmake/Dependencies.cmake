# Finds the libraries, and names all that are missing at once, each with its Debian package.
set(missing "")

macro(coevo_find_package debian name)
  find_package(${name} ${ARGN} QUIET)
  if(NOT ${name}_FOUND)
    list(APPEND missing ${debian})
  endif()
endmacro()

# For libraries whose CMake package is missing on some systems, or asks for MPI and PETSc.
macro(coevo_find_library debian target header library)
  find_path(${target}_INCLUDE ${header})
  find_library(${target}_LIBRARY ${library})
  if(${target}_INCLUDE AND ${target}_LIBRARY)
    add_library(${target} UNKNOWN IMPORTED GLOBAL)
    set_target_properties(${target} PROPERTIES
      IMPORTED_LOCATION ${${target}_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${${target}_INCLUDE})
  else()
    list(APPEND missing ${debian})
  endif()
endmacro()

find_package(Threads REQUIRED)
coevo_find_package(zlib1g-dev ZLIB)
coevo_find_package(libarchive-dev LibArchive)
coevo_find_package(libcereal-dev cereal CONFIG)
coevo_find_package(libcli11-dev CLI11 CONFIG)
coevo_find_package(libeigen3-dev Eigen3 CONFIG)
coevo_find_package(libfmt-dev fmt CONFIG)
coevo_find_package(libhwy-dev hwy 1.0 CONFIG)
coevo_find_package(nlohmann-json3-dev nlohmann_json CONFIG)
coevo_find_package(libpugixml-dev pugixml CONFIG)
coevo_find_package(libtomlplusplus-dev tomlplusplus CONFIG)
coevo_find_library(libsundials-dev cvode cvode/cvode.h sundials_cvode)
coevo_find_library(libutf8proc-dev utf8proc utf8proc.h utf8proc)
if(missing)
  list(JOIN missing " " missing)
  message(FATAL_ERROR "coevo needs libraries that were not found. On Debian or Ubuntu, as root:\n"
    "  apt-get install --no-install-recommends ${missing}\n"
    "Elsewhere, install their equivalents, and name their folders in CMAKE_PREFIX_PATH.")
endif()

set(MPI_CXX_SKIP_MPICXX ON)
set(COEVO_HAS_MPI OFF)
if(COEVO_MPI)
  find_package(MPI QUIET COMPONENTS CXX)
  set(COEVO_HAS_MPI ${MPI_CXX_FOUND})
endif()
if(NOT COEVO_HAS_MPI)
  message(STATUS "coevo: building without MPI; that needs libopenmpi-dev, and COEVO_MPI=ON")
endif()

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
