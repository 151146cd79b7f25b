#include "program.hpp"

int main(int argc, char** argv) { return coevo::app::runProgram({argv + 1, argv + argc}); }
