file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(coevo_commands OBJECT ${sources})
target_link_libraries(coevo_commands PRIVATE coevo_engine CLI11::CLI11 fmt::fmt)
# CLI11 is nearly all of the work of compiling each file.
coevo_compile_as_one(coevo_commands commands SOURCES ${sources})

target_compile_options(coevo_commands PRIVATE ${light_optimization})
target_include_directories(coevo_commands PUBLIC . ${PROJECT_SOURCE_DIR}/host)

add_executable(coevo_program main/main.cpp)
target_link_libraries(coevo_program PRIVATE coevo_commands coevo)
set_target_properties(coevo_program PROPERTIES OUTPUT_NAME coevo)
