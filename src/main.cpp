// The entry point of the `tightrope` program, with the built-in models only.
#include "tightrope/cli/main.hpp"

int main(int argc, char** argv) { return tightrope::run_program(argc, argv); }
