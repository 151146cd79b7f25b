#include <coevo/coevo.hpp>
#include <iostream>

int main() try {
  coevo::Options options;
  options.model = "sis";
  options.parameters = {{"w", 2}};
  options.nodes = 1000;
  options.tEnd = 5;
  const coevo::Result result = coevo::run(options);
  coevo::writeCsv(std::cout, result.ensemble);
  std::cerr << result.summary;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
