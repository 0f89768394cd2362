cmake_minimum_required(VERSION 3.20)
project(Tightrope VERSION 0.2.0 LANGUAGES C CXX
        DESCRIPTION "Simulator of tightly balanced spiking networks")

option(TIGHTROPE_WERROR "Treat compiler warnings as errors" OFF)
option(TIGHTROPE_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(CMAKE_UNITY_BUILD "Compile each folder as one unit, which is three times as fast" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/Dependencies.cmake)
include(cmake/Catalog.cmake)
include(cmake/Unity.cmake)

# Where the compiler chose what to fuse, results would depend on it and on the processor.
add_compile_options(-ffp-contract=off -fno-math-errno)
# Most loops outside the vector loops run over a few dimensions, where vector code only costs time.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:-fvect-cost-model=very-cheap>)
# Designated initializers leave out the fields that keep their defaults.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                    -Wno-missing-field-initializers $<$<BOOL:${TIGHTROPE_WERROR}>:-Werror>)
if(TIGHTROPE_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
endif()

file(GLOB library_sources CONFIGURE_DEPENDS src/*/*.cpp src/*/*/*.cpp)
write_catalog("${PROJECT_BINARY_DIR}/catalog_data.cpp")

add_library(tightrope STATIC ${library_sources} "${PROJECT_BINARY_DIR}/catalog_data.cpp")
target_include_directories(tightrope PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
                                     PRIVATE src)
target_link_libraries(tightrope
  PUBLIC "$<BUILD_INTERFACE:MPI::MPI_CXX;PkgConfig::PETSC;Boost::headers;fmt::fmt>"
  PRIVATE "$<BUILD_INTERFACE:HDF5::HDF5;Boost::program_options;PkgConfig::HWY;Eigen3::Eigen>"
          "$<BUILD_INTERFACE:PkgConfig::ZIP>")
target_compile_features(tightrope PUBLIC cxx_std_20)
target_link_options(tightrope PUBLIC $<$<BOOL:${TIGHTROPE_SANITIZE}>:-fsanitize=address,undefined>)
set_property(SOURCE src/core/version.cpp
             PROPERTY COMPILE_DEFINITIONS TIGHTROPE_VERSION="${PROJECT_VERSION}")
set_property(SOURCE src/core/algebra.cpp PROPERTY COMPILE_OPTIONS -O1)  # Eigen compiles slowly

# Reordering Philox's XORs lengthens its chains, and scheduling early interleaves them.
set_property(SOURCE src/random/noise_kernel.cpp PROPERTY COMPILE_OPTIONS
             "$<$<CXX_COMPILER_ID:GNU>:-fno-tree-reassoc;-fschedule-insns;-fsched-pressure>")
set_property(SOURCE src/synapses/sparse.cpp PROPERTY COMPILE_OPTIONS
             $<$<CXX_COMPILER_ID:GNU>:-fvect-cost-model=dynamic>)
set(vector_sources src/engine/exact/crossing_loops.cpp src/engine/exact/picking_loops.cpp
                   src/neurons/vector_loops.cpp src/random/noise_kernel.cpp)
if(TIGHTROPE_SANITIZE)
  # These checks would put every vector into memory. Those of the arrays' bounds stay.
  set_property(SOURCE ${vector_sources}
               APPEND PROPERTY COMPILE_OPTIONS -O2 -fno-sanitize-address-use-after-scope
               -fno-sanitize=null,alignment,object-size,pointer-overflow,vptr)
endif()
# Highway includes each of its kernel files several times, so these stay apart.
set_property(SOURCE src/core/algebra.cpp ${vector_sources}
             PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
unite_by_folder(tightrope)

add_executable(tightrope_cli src/main.cpp)
set_target_properties(tightrope_cli PROPERTIES OUTPUT_NAME tightrope)
target_link_libraries(tightrope_cli PRIVATE tightrope ${CMAKE_DL_LIBS})

include(cmake/Install.cmake)

if(GTest_FOUND)
  enable_testing()
  add_subdirectory(tests EXCLUDE_FROM_ALL)
else()
  add_custom_target(tests
    COMMAND "${CMAKE_COMMAND}" -E echo "The tests need GoogleTest (Debian: libgtest-dev)"
    COMMAND "${CMAKE_COMMAND}" -E false VERBATIM)
endif()
