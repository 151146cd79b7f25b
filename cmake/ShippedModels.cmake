# Writes the source file that holds the text of every file in models/.
function(coevo_embed_models output)
  file(GLOB models CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/models/*.toml)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${models})
  set(entries "")
  foreach(model IN LISTS models)
    cmake_path(GET model STEM name)
    file(READ ${model} text)
    string(APPEND entries "{\"${name}\", R\"model(${text})model\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT ${output} @ONLY CONTENT [[
#include "model/shipped.hpp"
std::vector<coevo::ShippedModel> coevo::shippedModels() { return {@entries@}; }
]])
endfunction()
