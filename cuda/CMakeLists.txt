file(GLOB kernels CONFIGURE_DEPENDS *.cu)
file(GLOB orchestration CONFIGURE_DEPENDS *.cpp)
list(FILTER orchestration EXCLUDE REGEX "/absent.cpp$")
set(COEVO_KERNELS ${kernels} PARENT_SCOPE)
set(COEVO_ORCHESTRATION ${orchestration} PARENT_SCOPE)

if(NOT COEVO_HAS_CUDA)
  add_library(coevo_gpu OBJECT absent.cpp)
  target_link_libraries(coevo_gpu PUBLIC coevo_engine)
  return()
endif()

add_library(coevo_gpu OBJECT ${kernels} ${orchestration})
target_include_directories(coevo_gpu PRIVATE . toolkit)
coevo_compile_as_one(coevo_gpu orchestration SOURCES ${orchestration})
target_link_libraries(coevo_gpu PUBLIC coevo_engine CUDA::cudart_static)
# coevo uses neither, and their headers take seconds to parse.
target_compile_definitions(coevo_gpu PRIVATE CCCL_DISABLE_FP16_SUPPORT CCCL_DISABLE_NVTX)
set(flags --fmad=false --expt-relaxed-constexpr -Xcompiler=-ffp-contract=off,-Wall,-Wextra)
if(COEVO_WERROR)
  # The launch bounds cap the registers, and this makes a spill an error.
  list(APPEND flags --Werror=all-warnings -Xptxas=--warn-on-spills,--warning-as-error)
endif()
target_compile_options(coevo_gpu PRIVATE "$<$<COMPILE_LANGUAGE:CUDA>:${flags}>")
