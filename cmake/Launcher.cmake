# Sets the command that starts each compiler, unless the user has chosen one.

# The compilers are a tenth faster with huge pages.
set(launcher env GLIBC_TUNABLES=glibc.malloc.hugetlb=1)

# Those who build the tests compile the same files again and again, in several checkouts. A user's build is made once.
if(COEVO_TESTS)
  find_program(COEVO_CCACHE ccache DOC "The compiler cache for builds with the tests, or OFF")
endif()
if(COEVO_TESTS AND COEVO_CCACHE)
  list(APPEND launcher
    # With paths relative to the checkout, one in another folder finds the same entries.
    CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
    # The compiler's own list of headers serves, so a miss needs no second run of the preprocessor.
    CCACHE_DEPEND=1
    # The first two allow precompiled headers, and the others the files of a checkout that was only just made.
    CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_ctime,include_file_mtime
    ${COEVO_CCACHE})
endif()

foreach(language CXX CUDA)
  if(NOT CMAKE_${language}_COMPILER_LAUNCHER AND "$ENV{CMAKE_${language}_COMPILER_LAUNCHER}" STREQUAL "")
    set(CMAKE_${language}_COMPILER_LAUNCHER ${launcher})
  endif()
endforeach()
